import { type Problem, ProblemError, problemError } from "#protocol";
import { IN_ENGLISH } from "../i18n/messages.ts";
import { t } from "./texts.ts";

/** The editor's address as the browser sees it, which the server behind a proxy cannot know. */
export const EDITOR: string = new URL(".", location.href).href;

/** These routes take no bearer token. A body is posted. */
export async function askProvider<Answer>(path: string, body?: object): Promise<Answer> {
  const sending = body && {
    method: "POST",
    headers: { ...IN_ENGLISH, "content-type": "application/json" },
    body: JSON.stringify(body),
    keepalive: true,
  };
  const response = await fetch(`${EDITOR}v1/provider${path}`, sending ?? { headers: IN_ENGLISH }).catch(
    () => undefined,
  );
  if (response?.ok) return response.json();
  if (response?.headers.get("content-type")?.startsWith("application/problem+json")) {
    throw new ProblemError((await response.json()) as Problem);
  }
  throw problemError("unavailable", t("noAnswer"));
}
