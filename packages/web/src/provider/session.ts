import { ProblemError, type ProviderSession, type ProviderSignOut } from "#protocol";
import { readPreference, writePreference } from "../preferences/preferences.ts";
import { askProvider, EDITOR } from "./requests.ts";

const KEPT = `provider session 1 ${EDITOR}`;
const CHECK_MS = 15_000;

interface Kept extends Pick<ProviderSession, "token" | "refreshToken"> {
  /** Half way to its expiry, by this browser's clock. */
  readonly renewAt: number;
  readonly expiresAt: number;
}

function kept(): Kept | undefined {
  try {
    return JSON.parse(readPreference(KEPT) ?? "");
  } catch {
    return undefined;
  }
}

export function keep({ token, refreshToken, expiresIn }: ProviderSession): void {
  const [renewAt, expiresAt] = [Date.now() + expiresIn * 500, Date.now() + expiresIn * 1000];
  writePreference(KEPT, JSON.stringify({ token, refreshToken, renewAt, expiresAt }));
}

/** A provider may take a refresh token that is used twice for a stolen one, so tabs take turns. Only https has locks. */
async function inTurn(work: () => Promise<boolean>): Promise<boolean> {
  return navigator.locks ? navigator.locks.request(`ifcsync ${KEPT}`, work) : work();
}

let renewal: Promise<boolean> | undefined;

/** Whether the session goes on under the same token. It does while the provider cannot be reached, to try again. */
export async function renewProviderSession(token: string): Promise<boolean> {
  const before = kept();
  if (before?.token !== token || before.refreshToken === undefined) return false;
  renewal ??= inTurn(async () => {
    const now = kept();
    if (now?.token !== token) return false;
    if (now.renewAt !== before.renewAt) return true;
    try {
      const renewed = await askProvider<ProviderSession>("/refresh", { token, refreshToken: now.refreshToken });
      if (kept()?.token !== token) return false;
      keep(renewed);
      return true;
    } catch (error) {
      if (!(error instanceof ProblemError) || error.problem.status >= 500) return true;
      if (kept()?.token === token) writePreference(KEPT, undefined);
      return false;
    }
  }).finally(() => {
    renewal = undefined;
  });
  return renewal;
}

/** For before a request. A session that expired while the page was closed or asleep is renewed first. */
export async function renewIfExpired(token: string): Promise<void> {
  if ((kept()?.expiresAt ?? Infinity) <= Date.now()) await renewProviderSession(token);
}

/** For the SDK, which connects again after a token's expiry only if it is given a function. */
export function tokenForClient(token: string): string | (() => Promise<string>) {
  const now = kept();
  if (now?.token !== token || now.refreshToken === undefined) return token;
  return () => renewIfExpired(token).then(() => token);
}

/** Renews the session before it expires, for as long as the page is open. */
export function keepProviderSession(): void {
  const renewIfDue = (): void => {
    const now = kept();
    if (now && now.renewAt <= Date.now()) void renewProviderSession(now.token);
  };
  renewIfDue();
  setInterval(renewIfDue, CHECK_MS);
  document.addEventListener("visibilitychange", renewIfDue);
}

/** Ends the provider's session that this browser holds, if any. Whether it was that token's. */
export function endProviderSession(token: string | undefined): boolean {
  const now = kept();
  if (!now) return false;
  writePreference(KEPT, undefined);
  askProvider<ProviderSignOut>("/sign-out", {
    token: now.token,
    refreshToken: now.refreshToken,
    returnTo: EDITOR,
  }).then(
    ({ url }) => url && location.assign(url),
    // Without its refresh token, which is forgotten, the session soon expires.
    () => undefined,
  );
  return now.token === token;
}
