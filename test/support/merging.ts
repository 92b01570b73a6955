import { atOnce, readStep } from "#formats";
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
  const plan = atOnce(planPush(base instanceof ModelState ? base : opened(base), opened(file), undefined, options));
  const { result, findings } = decidePush(state, plan, options, context);
  if (result.writes.length > 0) state.apply(JSON.parse(JSON.stringify(result)));
  return { ...result, findings, changes: changesOf(result) };
}

/**
 * The same model as another tool might save it: other numbers, line order and owner history, and with `regenerate`
 * new GlobalIds on property sets and relationships. It expects one instance on each line.
 */
export function resaved(file: string, { seed = 1, regenerate = false } = {}) {
  const next = seeded(seed);
  const lines = file.split(/\r?\n/);
  const instances = lines.filter((line) => line.startsWith("#"));
  const shuffled = (items) =>
    items
      .map((item) => [next(), item])
      .sort(([a], [b]) => a - b)
      .map(([, item]) => item);
  const numbers = new Map(shuffled(instances).map((line, at) => [line.match(/^#\d+/)[0], `#${at + 1}`]));
  const rewritten = shuffled(instances).map((line, at) => {
    const renumbered = line
      .replace(/'[^']*'|#\d+/g, (token) => numbers.get(token) ?? token)
      .replace(/(IFCOWNERHISTORY\(.*,)\d+\);/, "$11800000000);");
    const globalId = `3${seed}x${at}`.padEnd(22, "r");
    return regenerate
      ? renumbered.replace(/(= ?IFC(?:REL\w+|PROPERTYSET|ELEMENTQUANTITY)\(')[^']*/, `$1${globalId}`)
      : renumbered;
  });
  return lines.map((line) => (line.startsWith("#") ? rewritten.pop() : line)).join("\n");
}
