import type { LiveModel } from "../models/live-model.ts";

const turns = new WeakMap<LiveModel, Promise<unknown>>();

/** A push depends on those before it for its base, and holds two or three whole models: one at a time. */
export function inTurn<Result>(model: LiveModel, work: () => Promise<Result>): Promise<Result> {
  const result = (turns.get(model) ?? Promise.resolve()).then(work);
  turns.set(
    model,
    result.catch(() => undefined),
  );
  return result;
}
