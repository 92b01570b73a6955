import { type Signal, signal } from "@preact/signals";
import type { TokenRole } from "#protocol";

export interface Session {
  /** Without a closing slash. */
  readonly server: string;
  readonly token: string;
  readonly user: string;
  readonly role: TokenRole;
  /** The one model that the token is bound to, if it is. */
  readonly model?: string;
}

/** Where this page came from, which behind a proxy may have a path. */
export const SERVER: string = new URL(".", location.href).href.replace(/\/$/, "");

export const session: Signal<Session | undefined> = signal();

let lifetime = new AbortController();
let holder: string | undefined;
session.subscribe((now) => {
  if (now?.token === holder) return;
  holder = now?.token;
  lifetime.abort();
  lifetime = new AbortController();
});

/** Aborts when the present token is given up, so that no work that was begun with it goes on under another. */
export const sessionEnd = (): AbortSignal => lifetime.signal;

/** A fragment is never sent to a server, so the token reaches no log. */
export function signInLink(token: string, model?: string): string {
  return `${SERVER}/#${new URLSearchParams(model === undefined ? { token } : { token, model })}`;
}
