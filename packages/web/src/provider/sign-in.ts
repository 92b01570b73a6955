import { type ProviderSession, type ProviderStart, problemError } from "#protocol";
import { askProvider, EDITOR } from "./requests.ts";
import { keep } from "./session.ts";
import { t } from "./texts.ts";

/** In the storage of this tab alone. */
const ATTEMPT = `ifcsync.provider attempt ${EDITOR}`;

interface SignedIn {
  readonly token: string;
  /** The page that was asked for before signing in. */
  readonly path: string;
}

export async function leaveForProvider(): Promise<void> {
  const { url, attempt } = await askProvider<ProviderStart>("/start", { returnTo: EDITOR });
  const path = location.hash.startsWith("#/") ? location.hash.slice(1) : "/";
  sessionStorage.setItem(ATTEMPT, JSON.stringify({ attempt, path }));
  location.assign(url);
}

/** Undefined unless the provider has just sent the browser here. Its code leaves the address at once. */
export function providerReturn(): Promise<SignedIn> | undefined {
  // Some providers answer in the query, though they are asked for the fragment.
  const answer = [location.hash.slice(1), location.search.slice(1)].find((text) => {
    const fields = new URLSearchParams(text);
    return !text.startsWith("/") && fields.has("state") && (fields.has("code") || fields.has("error"));
  });
  if (answer === undefined) return undefined;
  history.replaceState(null, "", `${EDITOR}#/`);
  return finish(answer);
}

async function finish(answer: string): Promise<SignedIn> {
  const begun = sessionStorage.getItem(ATTEMPT);
  sessionStorage.removeItem(ATTEMPT);
  if (begun === null) throw problemError("bad-request", t("notBegunHere"));
  const { attempt, path } = JSON.parse(begun);
  const session = await askProvider<ProviderSession>("/finish", { attempt, returnTo: EDITOR, answer });
  keep(session);
  return { token: session.token, path };
}
