import { Locking } from "../locks/locking.ts";
import { Draft } from "../ops/draft.ts";
import type { ModelState } from "../state.ts";
import { type Context, conclude, type Decision } from "./conclude.ts";

/** The commit that lifts every lock whose time has come, if there is one. */
export function decideExpiry(state: ModelState, context: Context): Decision | undefined {
  const draft = new Draft(state.graph, context.random);
  const locks = new Locking(state, draft, context.author.user, context.time);
  const expired = locks.expire();
  // No rule of the project may keep a lock from ending.
  const terms = { locks, acceptErrors: true, note: { expired } };
  return expired.length > 0 ? conclude(state, draft, terms, context) : undefined;
}
