import type { Commit, Lock, LockFilter, LockList, Op } from "#protocol";
import type { Http } from "../connection/http.ts";

export interface LockOptions {
  /** When the lock ends by itself. Never by default. */
  readonly expires?: Date | string;
  /** The same, in seconds from the commit. */
  readonly expiresIn?: number;
  /** Shown to those whom the lock stops. */
  readonly reason?: string;
  readonly message?: string;
}

export interface Locks {
  /** Keeps others from editing an entity and all that is in it. Locking it again renews the lock on the new terms. */
  lock(key: string, options?: LockOptions): Promise<Commit>;
  /** For the holder, or an admin. */
  unlock(key: string, options?: Pick<LockOptions, "message">): Promise<Commit>;
  /** The locks in force. With `entity`, those on it and on what it is in. */
  locks(filter?: LockFilter): Promise<Lock[]>;
}

export function locksOf(http: Http, edit: (op: Op, options?: { message?: string }) => Promise<Commit>): Locks {
  return {
    lock(id, { expires, expiresIn, reason, message } = {}) {
      // An invalid date goes as its text, to be refused by name.
      const time = expires instanceof Date ? expires.toJSON() || String(expires) : expires;
      return edit({ op: "lock", id, expires: time, expiresIn, reason }, { message });
    },
    unlock: (id, options) => edit({ op: "unlock", id }, options),
    async locks({ holder, entity } = {}) {
      const locks: Lock[] = [];
      let after: string | undefined;
      do {
        const page: LockList = await http.json("GET", "/locks", { query: { holder, entity, after } });
        locks.push(...page.locks);
        after = page.next;
      } while (after !== undefined);
      return locks;
    },
  };
}
