import { randomBytes } from "node:crypto";
import type { Steps } from "#formats";
import {
  aimPush,
  type Context,
  decidePush,
  LOCKS,
  type ModelState,
  type PushDecision,
  type PushOptions,
  type PushPlan,
} from "#model";

/** For working out what a file does, and not whether it may. */
export const uncheckedContext = (): Context => ({
  author: { user: "", application: "" },
  time: new Date(0),
  random: randomBytes,
  check: () => ({ added: [], fixed: [] }),
});

/** A copy that pushes can be tried on. It has no locks. */
export function* scratchCopy(state: ModelState): Steps<ModelState> {
  return withoutLocks(yield* state.siblingInSteps(state.snapshot()));
}

/** For a copy or a fork, which it changes. */
export function withoutLocks(copy: ModelState): ModelState {
  const lifted = LOCKS.writeAll([...LOCKS.list(copy.settings).keys()].map((key) => [key, null]));
  for (const key of Object.keys(lifted)) copy.settings.set(key, null);
  return copy;
}

/** Applies a push to a `scratchCopy`. Nothing refuses it, and by default the file wins its conflicts. */
export function* pushOnto(copy: ModelState, plan: PushPlan, options: PushOptions = {}): Steps<PushDecision> {
  const terms = { prefer: "file", ...options, acceptErrors: true, allowMassDelete: true } as const;
  const decision = decidePush(copy, yield* aimPush(copy, plan), terms, uncheckedContext());
  copy.apply(decision.result);
  return decision;
}
