/*
 * A tab holds a lock for each session whose edits it is sending, and the browser frees it when the tab closes.
 * A page on plain HTTP has no locks. Two tabs may then send the same edits, which the server still lands once.
 */
const nameOf = (session: string): string => `ifcsync-session-${session}`;

export function holdSession(session: string, until: Promise<unknown>): void {
  void navigator.locks?.request(nameOf(session), () => until);
}

/** Does the work once no other tab has the session. */
export async function whenAbandoned(session: string, signal: AbortSignal, work: () => Promise<void>): Promise<void> {
  await (navigator.locks ? navigator.locks.request(nameOf(session), { signal }, work) : work());
}
