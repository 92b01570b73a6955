import type { Steps } from "#formats";
import { aimPush, changesOf, decidePush, type ModelState, planPush } from "#model";
import type { Change } from "#protocol";
import { uncheckedContext } from "./trial.ts";

/** By entity and field, the new value. */
export type Edits = ReadonlyMap<string, string>;

/** Instance numbers differ from one saving to the next. */
const withoutNumbers = (key: string, value: unknown): unknown =>
  key === "ref" && String(value).startsWith("#") ? "#" : value;

/** What would make `base` into the file. */
export function* changesBetween(base: ModelState, file: ModelState): Steps<Change[]> {
  const trial = base.fork();
  // Only what the file does is of interest here, and not whether it may.
  for (const key of trial.settings.list("").keys()) trial.settings.set(key, null);
  const options = { prefer: "file", acceptErrors: true, allowMassDelete: true } as const;
  const plan = yield* aimPush(trial, yield* planPush(base, file));
  const { result } = decidePush(trial, plan, options, uncheckedContext());
  // Tools make these anew, and what they hold shows on the elements too.
  return changesOf(result).filter(({ type }) => !/^Ifc(Rel[A-Z]|PropertySet|ElementQuantity)/.test(type));
}

/** What a file changed since `base`. */
export function* editsBetween(base: ModelState, file: ModelState): Steps<Edits> {
  const edits = new Map<string, string>();
  for (const { key, changeAction, fields } of yield* changesBetween(base, file)) {
    if (key.startsWith("#")) continue;
    if (changeAction !== "MODIFIED") edits.set(key, changeAction);
    for (const field of changeAction === "MODIFIED" ? fields : []) {
      const value = "after" in field ? field.after : [field.added, field.removed];
      edits.set(JSON.stringify([key, field.path]), JSON.stringify(value, withoutNumbers));
    }
  }
  return edits;
}

/**
 * How a file stands to an earlier one from the same export. It `holds` it if it repeats all of its edits, has
 * `grown` from it if it repeats some and took back none, and is `apart` if it repeats none.
 */
export function compareEdits(earlier: Edits, later: Edits): "holds" | "grown" | "apart" | "unclear" {
  const repeated = [...earlier].filter(([place, value]) => later.get(place) === value).length;
  if (repeated === 0) return "apart";
  if (repeated === earlier.size) return "holds";
  return [...earlier.keys()].every((place) => later.has(place)) ? "grown" : "unclear";
}
