import { readStep } from "#formats";
import { changesOf, decidePush, ModelState, planPush } from "#model";
import { checkCommit } from "#validation";
import { NOW, seeded } from "./editor.ts";

export const opened = (file: string | Uint8Array) =>
  ModelState.open(readStep(typeof file === "string" ? Buffer.from(file, "latin1") : file));

/** Merges a file into a state, without a log or a server. The base is a file, or a state. */
export function pushInto(state, base, file, options = {}) {
  const next = seeded(state.revision + 1000);
  const random = (count) => Uint8Array.from({ length: count }, () => next() * 256);
  const context = { author: { user: "pusher", application: "tests" }, time: NOW, random, check: checkCommit };
  const plan = planPush(base instanceof ModelState ? base : opened(base), opened(file));
  const { result, findings } = decidePush(state, plan, options, context);
  if (result.writes.length > 0) state.apply(JSON.parse(JSON.stringify(result)));
  return { ...result, findings, changes: changesOf(result) };
}
