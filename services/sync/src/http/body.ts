import { finished } from "node:stream/promises";
import type { FastifyInstance, FastifyReply, FastifyRequest } from "fastify";
import { ZodOptional } from "zod";
import { concatInSteps, inSlices } from "#formats";
import { say } from "#messages/requests";
import { problemError } from "#protocol";
import type { ServiceStore } from "#store";
import type { Limits } from "../limits.ts";
import { readJsonBody } from "../read-json.ts";
import { checkNotRevoked } from "./guards.ts";

declare module "fastify" {
  interface FastifyInstance {
    stallSeconds: number;
  }
}

const LINGER_MILLISECONDS = 5000;
/** What is set aside for an upload that does not say how long it is. */
const UNDECLARED_BYTES = 64 * 1024 * 1024;

/**
 * The route decides what a body is, whatever its content type: curl labels everything a form. A route with a body
 * schema gets JSON, and any other reads the bytes itself. An optional body may be empty.
 */
export function acceptBodies(app: FastifyInstance, limits: Limits): void {
  app.decorate("stallSeconds", limits.stallSeconds);
  // Node would tell a waiting client to go on before its token is checked.
  app.server.on("checkContinue", (request, response) => app.server.emit("request", request, response));
  app.addHook("onRequest", async (request) => {
    delete request.raw.headers["content-type"];
  });
  app.removeAllContentTypeParsers();
  app.addContentTypeParser("*", (_request, _payload, done) => done(null));
  app.addHook("preValidation", async (request, reply) => {
    const schema = request.routeOptions.schema?.body;
    if (!schema) return refuseUnreadBody(request, reply, limits.messageBytes);
    const bytes = await readBody(request, reply, limits.messageBytes);
    request.body = bytes.length === 0 && schema instanceof ZodOptional ? {} : readJsonBody(bytes, limits.nesting);
  });
}

/** A DELETE whose `entity` is in a body that no one reads would remove more than was meant. */
async function refuseUnreadBody(request: FastifyRequest, reply: FastifyReply, limit: number): Promise<void> {
  const { method, headers, is404 } = request;
  const hasBody = Number(headers["content-length"]) > 0 || headers["transfer-encoding"] !== undefined;
  if (!hasBody || is404 || (method !== "GET" && method !== "DELETE")) return;
  const text = (await readBody(request, reply, limit)).toString().trim();
  if (["", "{}", "null", '""'].includes(text)) return;
  throw problemError("bad-request", say("takesNoBody", { method }));
}

/** Reads a model's file once the memory budget has room for it. Call `release` when the work on it has ended. */
export async function readUpload(
  store: ServiceStore,
  request: FastifyRequest,
  reply: FastifyReply,
  limit: number,
): Promise<{ upload: Buffer; release(): void }> {
  const declared = Number(request.headers["content-length"] ?? UNDECLARED_BYTES);
  // One that is past the limit is refused without waiting.
  const release = declared > limit ? () => undefined : await store.models.uploads.reserve(declared);
  try {
    const upload = await readBody(request, reply, limit);
    checkNotRevoked(store, request.principal);
    checkNotForm(upload);
    return { upload, release };
  } catch (error) {
    release();
    throw error;
  }
}

function checkNotForm(upload: Buffer): void {
  if (/^--.*\r\ncontent-disposition: form-data/i.test(upload.toString("latin1", 0, 256))) {
    throw problemError("bad-request", say("multipart"));
  }
}

export async function readBody(request: FastifyRequest, reply: FastifyReply, limit: number): Promise<Buffer> {
  const declared = Number(request.headers["content-length"] ?? 0);
  if (declared > limit) throw problemError("too-large", say("bodyTooLarge", { declared, limit }));
  if (request.headers.expect) reply.raw.writeContinue();

  // With the length known, a large file is held once and not twice.
  const whole = declared > 0 ? Buffer.allocUnsafeSlow(declared) : undefined;
  const chunks: Buffer[] = [];
  let length = 0;
  let stall: NodeJS.Timeout | undefined;
  await new Promise<void>((resolve, reject) => {
    const refuse = (error: Error): void => {
      request.raw.off("data", take);
      chunks.length = 0;
      reject(error);
    };
    const { stallSeconds } = request.server;
    stall = setTimeout(() => {
      const before = length;
      // If it was the server that was busy, what came meanwhile is read before this runs.
      setImmediate(() => {
        if (length > before) return;
        refuse(problemError("stalled", say("stalled", { seconds: stallSeconds, length })));
      });
    }, stallSeconds * 1000);
    const take = (chunk: Buffer): void => {
      stall?.refresh();
      if (length + chunk.length > limit) {
        refuse(problemError("too-large", say("bodyPastLimit", { limit })));
      } else if (whole) chunk.copy(whole, length);
      else chunks.push(chunk);
      length += chunk.length;
    };
    request.raw.on("data", take);
    finished(request.raw).then(resolve, () => reject(problemError("bad-request", say("bodyCut", { length }))));
  }).finally(() => clearTimeout(stall));
  return whole ?? inSlices(concatInSteps(chunks));
}

/** Closing on a client that is still sending would lose it the answer, so the rest is thrown away for a while. */
export function discardBody({ raw }: FastifyRequest, reply: FastifyReply): void {
  if (raw.complete) return;
  raw.resume();
  reply.raw.once("finish", () => {
    setTimeout(() => raw.complete || raw.socket.destroy(), LINGER_MILLISECONDS).unref();
  });
}
