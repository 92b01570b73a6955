import { request as httpRequest, type IncomingMessage } from "node:http";
import { request as httpsRequest } from "node:https";
import { type AddressPolicy, type Resolver, systemResolver, whyUrlRefused } from "#addresses";
import { say } from "#messages/webhooks";
import { agentFor, guardedLookup } from "./agents.ts";
import { retryAfterMs } from "./retry-after.ts";
import { signedHeaders } from "./signature.ts";

const DEFAULT_TIMEOUT_MS = 15_000;
export const MAX_RESPONSE_BYTES = 1024;
/** The status decides, so the body is waited for only briefly. */
const BODY_WAIT_MS = 250;

export interface SendRequest {
  readonly url: string;
  /** The `webhook-id`. */
  readonly id: string;
  readonly body: string;
  /** More than one while a rotation overlaps. */
  readonly secrets: readonly string[];
  readonly signal?: AbortSignal;
}

export interface SendPolicy {
  readonly addresses: AddressPolicy;
  /** For the whole attempt, from resolving the name on. */
  readonly timeoutMs?: number;
  readonly resolve?: Resolver;
}

export interface Outcome {
  /** The status was 2xx. */
  readonly ok: boolean;
  /** Null if no answer came. */
  readonly status: number | null;
  /** Why it failed. */
  readonly error?: string;
  readonly retryAfterMs?: number;
  /** The start of the answer's body. */
  readonly response: string;
  readonly durationMs: number;
}

/** One attempt, signed now. It never rejects. */
export async function send(request: SendRequest, policy: SendPolicy): Promise<Outcome> {
  const start = performance.now();
  const elapsed = (): number => Math.round(performance.now() - start);
  try {
    const answer = await post(request, policy);
    const status = answer.statusCode ?? 0;
    const response = await startOf(answer);
    if (status >= 200 && status < 300) return { ok: true, status, response, durationMs: elapsed() };
    const error = say("receiverAnswered", { status, Note: status >= 300 && status < 400 ? say("noRedirects") : "" });
    const wait = retryAfterMs(answer.headers["retry-after"], Date.now());
    return { ok: false, status, error, retryAfterMs: wait, response, durationMs: elapsed() };
  } catch (error) {
    return { ok: false, status: null, error: reasonOf(error), response: "", durationMs: elapsed() };
  }
}

function post({ url, id, body, secrets, signal }: SendRequest, policy: SendPolicy): Promise<IncomingMessage> {
  const { addresses, timeoutMs = DEFAULT_TIMEOUT_MS, resolve = systemResolver } = policy;
  // A socket looks up names only, so an address in the URL is judged here.
  const refusal = whyUrlRefused(url, addresses);
  if (refusal) throw new Error(refusal);
  signal?.throwIfAborted();
  const target = new URL(url);
  return new Promise((answered, failed) => {
    const outgoing = (target.protocol === "https:" ? httpsRequest : httpRequest)(target, {
      method: "POST",
      agent: agentFor(addresses, target),
      lookup: guardedLookup(addresses, resolve),
      headers: {
        "content-type": "application/json",
        "content-length": Buffer.byteLength(body),
        "user-agent": "ifcsync-webhooks",
        ...signedHeaders(id, body, secrets, Date.now()),
      },
    });
    const timer = setTimeout(() => outgoing.destroy(new Error(say("timedOut", { ms: timeoutMs }))), timeoutMs);
    const abort = (): void => void outgoing.destroy(new Error(say("aborted")));
    signal?.addEventListener("abort", abort);
    let heard = false;
    outgoing.on("error", failed).on("response", (answer) => {
      heard = true;
      answered(answer);
    });
    outgoing.on("close", () => {
      clearTimeout(timer);
      signal?.removeEventListener("abort", abort);
      // An answer of 101 closes the request with neither a response nor an error.
      if (!heard) failed(new Error(say("closedEarly")));
    });
    outgoing.end(body);
  });
}

async function startOf(answer: IncomingMessage): Promise<string> {
  const timer = setTimeout(() => answer.destroy(), BODY_WAIT_MS);
  let read = Buffer.alloc(0);
  try {
    for await (const chunk of answer) {
      read = Buffer.concat([read, chunk], Math.min(read.length + chunk.length, MAX_RESPONSE_BYTES));
      if (read.length === MAX_RESPONSE_BYTES) break;
    }
  } catch {
    // A body that breaks off does not take its status back.
  }
  clearTimeout(timer);
  return read.toString();
}

function reasonOf(error: unknown): string {
  if (error instanceof AggregateError) return error.errors.map(reasonOf).join("; ");
  return error instanceof Error ? error.message : String(error);
}
