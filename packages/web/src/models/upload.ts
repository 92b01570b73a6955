import { type AnyJob, type Problem, ProblemError, problemError, secondsUntilRetry } from "#protocol";
import { track } from "../activity/activities.ts";
import { api, foreignAnswer } from "../app/api.ts";
import { session, sessionEnd } from "../app/session.ts";
import { IN_ENGLISH } from "../i18n/messages.ts";
import { t } from "./texts.ts";

const FIRST_POLL_MS = 50;
const SLOWEST_POLL_MS = 1000;
/** A busy server may miss a few questions about its job. */
const MISSES_ALLOWED = 5;

/** Once `sent` reaches `total`, the server is reading the file. */
export interface Progress {
  readonly sent: number;
  readonly total: number;
  /** While it waits for a busy server, to send the file again. */
  readonly retry?: { readonly seconds: number; readonly nextTry: number };
}

/** The server has the whole file and goes on by itself, so there is nothing left to cancel. */
export const isSent = (progress: Progress | undefined): boolean =>
  progress !== undefined && progress.sent >= progress.total;

type Outcome = Pick<AnyJob, "problem" | "result">;

interface Upload {
  readonly kind: "import" | "push";
  readonly query: Readonly<Record<string, string | boolean | undefined>>;
  readonly onProgress: (progress: Progress) => void;
  /** Stops the sending, or the waiting. What has arrived whole is not taken back. */
  readonly signal: AbortSignal;
}

/** Sends a file and follows its job, so that no proxy cuts a long import short. A busy server is tried again. */
export function upload<Result>(method: string, path: string, file: File, options: Upload): Promise<Result> {
  return track(options.kind, async () => {
    for (let tries = 1; ; tries++) {
      const { problem, result } = await tryUpload(method, path, file, options);
      if (!problem) return result as Result;
      const seconds = secondsUntilRetry(problem, tries);
      if (seconds === undefined) throw new ProblemError(problem);
      options.onProgress({ sent: 0, total: file.size, retry: { seconds, nextTry: tries + 1 } });
      await pause(seconds * 1000, options.signal);
    }
  });
}

/** Rejects if the outcome is not known, since the job may then still be running. */
async function tryUpload(method: string, path: string, file: File, options: Upload): Promise<Outcome> {
  options.onProgress({ sent: 0, total: file.size });
  // A folder, or a file that was saved again since it was picked, would fail like a lost connection.
  await file
    .slice(0, 1)
    .arrayBuffer()
    .catch(() => Promise.reject(problemError("unreadable-file", t("fileGone", { file: file.name }))));
  const answer = await send(method, path, file, options);
  if (!("id" in answer)) return { problem: answer };
  let job = answer;
  options.onProgress({ sent: file.size, total: file.size });
  for (let wait = FIRST_POLL_MS, misses = 0; job.status === "running"; wait = Math.min(wait * 2, SLOWEST_POLL_MS)) {
    await new Promise((resolve) => setTimeout(resolve, wait));
    options.signal.throwIfAborted();
    try {
      job = await api<AnyJob>("GET", `/v1/jobs/${job.id}`);
      misses = 0;
    } catch (error) {
      const mayPass = error instanceof ProblemError && error.problem.code === "unavailable";
      if (!mayPass || ++misses > MISSES_ALLOWED) throw error;
    }
  }
  return job;
}

/** Rejects as soon as the user cancels, or signs out. */
async function pause(milliseconds: number, signal: AbortSignal): Promise<void> {
  const ended = sessionEnd();
  const stop = AbortSignal.any([signal, ended]);
  await new Promise((resolve) => {
    stop.addEventListener("abort", resolve);
    setTimeout(resolve, stop.aborted ? 0 : milliseconds);
  });
  signal.throwIfAborted();
  if (ended.aborted) throw problemError("unauthorized", t("signedOutSending"));
}

/** Not `fetch`, which tells nothing of an upload's progress. */
function send(
  method: string,
  path: string,
  file: File,
  { query, onProgress, signal }: Upload,
): Promise<AnyJob | Problem> {
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const url = new URL(`${session.value?.server}${path}`);
    for (const [name, value] of Object.entries(query)) if (value) url.searchParams.set(name, String(value));
    const request = new XMLHttpRequest();
    request.open(method, url);
    request.responseType = "json";
    request.setRequestHeader("authorization", `Bearer ${session.value?.token}`);
    request.setRequestHeader("content-type", "application/octet-stream");
    request.setRequestHeader("accept-language", IN_ENGLISH["accept-language"]);
    request.setRequestHeader("prefer", "respond-async");
    request.upload.onprogress = ({ loaded }) => onProgress({ sent: loaded, total: file.size });
    // Progress is told only now and then, and the last byte must be known at once.
    request.upload.onload = () => onProgress({ sent: file.size, total: file.size });
    request.onload = () => {
      const { status, response } = request;
      if (status === 202 && response) resolve(response as AnyJob);
      else if (response?.code) resolve(response as Problem);
      else reject(foreignAnswer(status));
    };
    request.onerror = () => reject(problemError("unavailable", t("uploadBroke")));
    request.onabort = () => reject(signal.reason ?? problemError("unauthorized", t("signedOutSending")));
    signal.addEventListener("abort", () => request.abort());
    sessionEnd().addEventListener("abort", () => request.abort(), { signal });
    request.send(file);
  });
}
