import type { Duplex } from "node:stream";
import { errorCodes, type FastifyReply, type FastifyRequest, type FastifySchemaCompiler } from "fastify";
import { z } from "zod";
import { say } from "#messages/requests";
import { nearMatches, type Problem, ProblemError, problemError } from "#protocol";
import { discardBody } from "./body.ts";

const MEDIA_TYPE = "application/problem+json; charset=utf-8";
const ISSUES_TOLD = 5;
const PARTS: Record<string, string> = { querystring: "query", params: "path" };

/** What the user is told of a failure. One that is not theirs is logged, and told without its particulars. */
export function problemOf(error: unknown, request: FastifyRequest): Problem {
  const problem = knownProblem(error) ?? problemError("internal", say("seeLog", { id: request.id })).problem;
  if (problem.status === 503) request.log.warn({ reason: problem.detail }, "request refused for now");
  else if (problem.status >= 500) request.log.error({ err: error }, "request failed");
  return problem;
}

export function knownProblem(error: unknown): Problem | undefined {
  if (error instanceof ProblemError) return error.problem;
  // Fastify's message quotes the address with its query, which may hold a token.
  if (error instanceof errorCodes.FST_ERR_BAD_URL) {
    return problemError("bad-request", error.message.replace(/\?.*'/, "'")).problem;
  }
  if (error instanceof Error && "statusCode" in error && Number(error.statusCode) < 500) {
    return problemError("bad-request", error.message).problem;
  }
  return undefined;
}

export function sendProblem(error: unknown, request: FastifyRequest, reply: FastifyReply): void {
  const problem = problemOf(error, request);
  if (problem.status === 401) {
    // A page that sent a token must not bring up the browser's own password dialog.
    const offersBasic =
      request.routeOptions.config?.refreshable && !/^Bearer/i.test(request.headers.authorization ?? "");
    reply.header("www-authenticate", offersBasic ? ['Basic realm="ifcsync"', "Bearer"] : "Bearer");
  }
  if (problem.retryAfter !== undefined) reply.header("retry-after", Math.max(1, Math.ceil(problem.retryAfter)));
  reply.removeHeader("content-disposition");
  discardBody(request, reply);
  reply.code(problem.status).type(MEDIA_TYPE).send(JSON.stringify(problem));
}

export function noSuchRoute(request: FastifyRequest): never {
  const [path] = request.url.split("?");
  throw problemError("not-found", say("noRoute", { method: request.method, path }));
}

/** For what Node cannot read as HTTP, which reaches no route. */
export function refuseConnection(error: Error & { code?: string }, socket: Duplex): void {
  if (!socket.writable || error.code === "ECONNRESET") {
    socket.destroy();
    return;
  }
  const { problem } =
    error.code === "HPE_HEADER_OVERFLOW"
      ? problemError("too-large", say("headersTooLong"))
      : problemError("bad-request", say("notHttp", { message: error.message }));
  const body = JSON.stringify(problem);
  const headers = `Connection: close\r\nContent-Type: ${MEDIA_TYPE}\r\nContent-Length: ${Buffer.byteLength(body)}`;
  socket.end(`HTTP/1.1 ${problem.status} ${problem.title}\r\n${headers}\r\n\r\n${body}`, () => socket.destroy());
}

export const compileValidator: FastifySchemaCompiler<z.ZodType> =
  ({ schema, httpPart = "request" }) =>
  (data: unknown) => {
    const result = schema.safeParse(data);
    if (result.success) return { value: result.data };
    const { issues } = result.error;
    // A misspelt name is often why others are missing, so it is never among those left untold.
    const isUnknown = ({ code }: z.core.$ZodIssue): number => Number(code === "unrecognized_keys");
    const told = (issues.length > ISSUES_TOLD ? issues.toSorted((a, b) => isUnknown(b) - isUnknown(a)) : issues)
      .slice(0, ISSUES_TOLD)
      .map((issue) => describeIssue(PARTS[httpPart] ?? httpPart, issue, causeOf(issue, schema, httpPart, data)));
    if (issues.length > told.length) told.push(say("andMore", { n: issues.length - told.length }));
    return { error: problemError("bad-request", told.join("; ")) };
  };

function causeOf(issue: z.core.$ZodIssue, schema: z.ZodType, httpPart: string, data: unknown): string {
  const [first] = issue.path;
  if (httpPart === "querystring" && Array.isArray(Object(data)[first])) return say("repeated");
  const object = schema instanceof z.ZodOptional ? schema.unwrap() : schema;
  if (issue.code !== "unrecognized_keys" || first !== undefined || !(object instanceof z.ZodObject)) {
    return issue.message;
  }
  const known = Object.keys(object.shape);
  const Cause = issue.message;
  const near = nearMatches(issue.keys[0], known);
  if (near.length > 0) return say("hinted", { Cause, Matches: near.join(" or ") });
  return known.length > 0 ? say("routeTakes", { Cause, known: known.join(", ") }) : say("routeTakesNone", { Cause });
}

function describeIssue(part: string, issue: z.core.$ZodIssue, cause: string): string {
  const steps = issue.path.map((step) => (typeof step === "number" ? `[${step}]` : `.${String(step)}`));
  return say("inPart", { part, steps: steps.join(""), Cause: cause }).slice(0, 500);
}
