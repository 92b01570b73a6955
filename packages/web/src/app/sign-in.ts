import { batch, type Signal, signal } from "@preact/signals";
import { type Account, type Identity, ProblemError, problemError, tokenRole } from "#protocol";
import { readPreference, writePreference } from "../preferences/preferences.ts";
import { endProviderSession, keepProviderSession, renewProviderSession } from "../provider/session.ts";
import { providerReturn } from "../provider/sign-in.ts";
import { api, lastRefusal } from "./api.ts";
import { holdInvitation, secretIn } from "./invitation.ts";
import { leftEdits } from "./left-edits.ts";
import { go, modelRoute, projectRoute } from "./route.ts";
import { SERVER, type Session, session } from "./session.ts";
import { t } from "./texts.ts";

const KEPT = `session ${SERVER}`;
/** A page that asks the server nothing would not learn that its token was revoked. */
const CHECK_MS = 15_000;

/** Tells the other tabs that the session has ended: null after a sign-out, or else the token that was refused. */
const tabs = new BroadcastChannel(`ifcsync ${KEPT}`);

export const signingIn: Signal<boolean> = signal(false);
/** Why the last try failed, or the session ended. */
export const signInFailure: Signal<unknown> = signal();

export function isUnauthorized(error: unknown): boolean {
  return error instanceof ProblemError && error.problem.code === "unauthorized";
}

function keep(next: Session | undefined): void {
  const text = JSON.stringify(next);
  writePreference(KEPT, text);
  if (text !== JSON.stringify(session.peek())) session.value = next;
}

function kept(): Session | undefined {
  try {
    const stored: Session = JSON.parse(readPreference(KEPT) ?? "");
    return tokenRole.safeParse(stored.role).success ? stored : undefined;
  } catch {
    return undefined;
  }
}

async function identify(token: string): Promise<Session> {
  // Anything else could not go into a header.
  if (!/^[ -~]+$/.test(token)) throw problemError("unauthorized", t("badToken"));
  const { user, role, model } = await api<Identity>("GET", "/v1/me", { token });
  return { server: SERVER, token, user, role, model: model ?? undefined };
}

async function onlyModel(token: string): Promise<string | undefined> {
  const { models } = await api<{ models: { model: string }[] }>("GET", "/v1/models", { token, query: { limit: 2 } });
  return models.length === 1 ? models[0].model : undefined;
}

/** The fields of a sign-in link: `token`, and `project`, `model` or `path` for where it leads. */
function linkFields(address: string): URLSearchParams | undefined {
  const fields = new URLSearchParams(/#(?!\/)(.*)$/.exec(address)?.[1]);
  return fields.has("token") ? fields : undefined;
}

/** A link that names no place opens the model, if there is only one. */
async function placeOf(link: URLSearchParams, token: string): Promise<string> {
  const project = link.get("project");
  const path = link.get("path") ?? (project === null ? undefined : projectRoute(project));
  const model = link.get("model") ?? (path === undefined ? await onlyModel(token) : undefined);
  return model === undefined ? (path ?? "/") : modelRoute(model);
}

/** With a token, or a whole link. */
export async function signIn(given: string): Promise<void> {
  if (secretIn(given)) return holdInvitation(secretIn(given));
  const link = linkFields(given.trim());
  const token = (link?.get("token") ?? given).trim();
  signingIn.value = true;
  signInFailure.value = undefined;
  try {
    const next = await identify(token);
    if (link) go(await placeOf(link, token), { replace: true });
    keep(next);
    leftEdits.value = undefined;
  } catch (error) {
    // What is kept stays, so a bad link costs no one their session: a reload brings it back.
    session.value = undefined;
    signInFailure.value = error;
  } finally {
    signingIn.value = false;
  }
}

function endSession(reason?: unknown): void {
  batch(() => {
    session.value = undefined;
    signInFailure.value = reason;
  });
}

/** A token that someone was given stays valid, since it is their only way in. */
async function revokeSession(token: string): Promise<void> {
  if ((await api<Account>("GET", "/v1/me/account", { token })).session)
    await api("DELETE", "/v1/sessions/current", { token });
}

/** In every tab, whoever is signed in there: the next person at this computer must find none open. */
export function signOut(): void {
  const open = [session.peek(), kept()].flatMap((each) => (each?.role === "member" ? each.token : []));
  if (!endProviderSession(session.peek()?.token)) {
    for (const token of new Set(open)) revokeSession(token).catch(() => undefined);
  }
  writePreference(KEPT, undefined);
  tabs.postMessage(null);
  endSession();
}

/** Ends that token's session in every tab. One that was started since, with another token, goes on. */
export function tokenRefused(token: string, error: unknown): void {
  void renewProviderSession(token).then((isRenewed) => isRenewed || giveUp(token, error));
}

function giveUp(token: string, error: unknown): void {
  if (kept()?.token === token) writePreference(KEPT, undefined);
  if (session.peek()?.token !== token) return;
  tabs.postMessage(token);
  endSession(error);
}

/** A refusal ends the session, as it does for any request. */
function checkToken(): void {
  if (session.peek() && document.visibilityState === "visible") api("GET", "/v1/me").catch(() => undefined);
}

function watchSession(): void {
  lastRefusal.subscribe((refusal) => refusal && tokenRefused(refusal.token, refusal.error));
  tabs.addEventListener("message", ({ data: token }: MessageEvent<string | null>) => {
    if (token === null) endSession();
    else if (token === session.peek()?.token) endSession(problemError("unauthorized", t("badToken")));
  });
  // A page that the Back button brings out of the browser's cache has heard nothing meanwhile.
  addEventListener("pageshow", ({ persisted }) => {
    if (persisted && kept()?.token !== session.peek()?.token) endSession();
  });
  document.addEventListener("visibilitychange", checkToken);
  setInterval(checkToken, CHECK_MS);
}

function followLink(): boolean {
  const address = location.href;
  if (secretIn(address)) {
    go("/", { replace: true });
    holdInvitation(secretIn(address));
  }
  if (!linkFields(address)) return false;
  go("/", { replace: true });
  void signIn(address);
  return true;
}

/** A kept session holds at once, so that the page opens without the server, and is then checked. */
export function startSession(): void {
  const returning = providerReturn();
  watchSession();
  keepProviderSession();
  addEventListener("hashchange", followLink);
  if (returning) {
    signingIn.value = true;
    returning.then(
      ({ token, path }) => {
        go(path, { replace: true });
        return signIn(token);
      },
      (error: unknown) => {
        signingIn.value = false;
        // As a plain error, so that the page tells the provider's reason and does not blame a token.
        signInFailure.value = error instanceof ProblemError ? new Error(error.problem.detail) : error;
      },
    );
    return;
  }
  if (followLink()) return;
  const earlier = kept();
  session.value = earlier;
  if (!earlier) return;
  identify(earlier.token).then(
    (now) => session.peek() === earlier && keep(now),
    () => undefined,
  );
}
