import { type Signal, signal } from "@preact/signals";
import { type Problem, ProblemError, problemError } from "#protocol";
import { type Activity, track } from "../activity/activities.ts";
import { kindOfRequest } from "../activity/request-kind.ts";
import { language as chosenLanguage, type Language } from "../i18n/language.ts";
import { IN_ENGLISH } from "../i18n/messages.ts";
import { renewIfExpired } from "../provider/session.ts";
import { route } from "./route.ts";
import { SERVER, session, sessionEnd } from "./session.ts";
import { t } from "./texts.ts";

export type Query = Readonly<Record<string, string | number | boolean | undefined>>;

export interface Sending {
  readonly query?: Query;
  /** A file or bytes go as they are, and anything else as JSON. */
  readonly body?: unknown;
  readonly signal?: AbortSignal;
  /** The session's unless given. */
  readonly token?: string;
  /** For a file that people read, such as a report. English unless given. */
  readonly language?: Language;
}

/** For a route that needs none. */
export const NO_TOKEN = "";

/** Counts the answers that something was not found. */
export const misses: Signal<number> = signal(0);

/** The last answer that a token is not valid. */
export const lastRefusal: Signal<{ readonly token: string; readonly error: ProblemError } | undefined> = signal();

export function modelPath(model: string): string {
  return `/v1/models/${encodeURIComponent(model)}`;
}

/** The routes of a model that are the same on all its branches. */
const MODEL_WIDE = /^\/(branches|policy|webhooks)(\/|$)/;

function openBranchFor(path: string): string | undefined {
  const here = route.peek();
  if (here.page !== "model") return undefined;
  const root = modelPath(here.model);
  return path.startsWith(`${root}/`) && !MODEL_WIDE.test(path.slice(root.length)) ? here.branch : undefined;
}

/**
 * `path` is whole, as "/v1/models" is. Every failure but an abort is a `ProblemError`.
 * A request below the open model goes to the open branch, unless its query has the key `branch`. Whatever writes must
 * give that key, since the user may have gone to another branch by the time that it is sent.
 */
export async function request(method: string, path: string, sending: Sending = {}): Promise<Response> {
  const { query = {}, body, signal, language, token = session.peek()?.token } = sending;
  if (token === undefined) throw problemError("unauthorized", t("signedOut"));
  const ended = sending.token === undefined ? sessionEnd() : undefined;
  const url = new URL(SERVER + path);
  for (const [name, value] of Object.entries({ branch: openBranchFor(path), ...query }))
    if (value !== undefined) url.searchParams.set(name, String(value));
  const isRaw = body instanceof Blob || body instanceof ArrayBuffer || body instanceof Uint8Array;
  const headers: Record<string, string> = { ...IN_ENGLISH, ...(language && { "accept-language": language }) };
  if (token !== NO_TOKEN) headers.authorization = `Bearer ${token}`;
  if (body !== undefined) headers["content-type"] = isRaw ? "application/octet-stream" : "application/json";
  const sent = isRaw ? (body as BodyInit) : JSON.stringify(body);
  const stop = AbortSignal.any([signal, ended].filter((each) => each !== undefined));
  await renewIfExpired(token);
  const response = await fetch(url, { method, headers, signal: stop, body: sent }).catch((error: unknown) => {
    if (ended?.aborted) throw problemError("unauthorized", t("signedOut"));
    throw signal?.aborted ? error : problemError("unavailable", t("noAnswer"));
  });
  if (response.ok) return response;
  if (response.status === 404) misses.value = misses.peek() + 1;
  if (response.headers.get("content-type")?.startsWith("application/problem+json")) {
    const error = new ProblemError((await response.json()) as Problem);
    if (error.problem.code === "unauthorized") lastRefusal.value = { token, error };
    throw error;
  }
  throw foreignAnswer(response.status);
}

/** For a failure that is no problem document, and so comes from something in front of the server. */
export function foreignAnswer(status: number): ProblemError {
  if (status === 413) return problemError("too-large", t("proxyTooLarge"));
  return problemError("unavailable", t("strangeAnswer", { status }));
}

export function api<Answer>(method: string, path: string, sending?: Sending): Promise<Answer> {
  return track(kindOfRequest(path), async () => {
    const response = await request(method, path, sending);
    return response.status === 204 ? (undefined as Answer) : response.json();
  });
}

const KEEP_DOWNLOAD_MS = 60_000;

/** Fetched and then saved, since a plain link would need the token in its address. A body is posted. */
export async function download(path: string, query: Query, fileName: string, body?: object): Promise<void> {
  const file = await track(kindOfRequest(path), async (activity) =>
    receive(await request(body ? "POST" : "GET", path, { query, body, language: chosenLanguage.peek() }), activity),
  );
  const href = URL.createObjectURL(file);
  Object.assign(document.createElement("a"), { href, download: fileName }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEEP_DOWNLOAD_MS);
}

function receive({ body, headers }: Response, activity: Activity): Promise<Blob> {
  // The length of a compressed answer is not that of the bytes that are counted.
  const total = headers.has("content-encoding") ? undefined : Number(headers.get("content-length"));
  let bytes = 0;
  const counter = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, next): void {
      bytes += chunk.length;
      activity.transfer = { bytes, total };
      next.enqueue(chunk);
    },
  });
  return new Response(body?.pipeThrough(counter), { headers }).blob();
}
