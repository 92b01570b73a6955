import type { BranchConflict, ChangeRef, Resolution, Review, Side } from "#protocol";
import { UsageError } from "./failure.ts";
import { fieldName } from "./reports/commits.ts";
import { t } from "./texts/merging.ts";

/**
 * Each name is a conflict's id, or else the key, the field or the class of open conflicts. The first of these that
 * names a conflict settles it, so a group can have exceptions.
 */
export function resolutionsOf({ conflicts, settled }: Review, names: Readonly<Record<Side, string[]>>): Resolution[] {
  const sides = new Map<string, Side>(names.main.map((name) => [name, "main"]));
  for (const name of names.branch) {
    if (sides.get(name) === "main") throw new UsageError(t("takenTwice", { name }));
    sides.set(name, "branch");
  }
  const unused = new Set(sides.keys());
  const resolve = ({ id }: BranchConflict, ownNames: string[]): Resolution[] => {
    for (const name of ownNames) unused.delete(name);
    const [take] = ownNames.flatMap((name) => sides.get(name) ?? []);
    return take ? [{ conflict: id, take }] : [];
  };
  const resolutions = [
    ...conflicts.flatMap((each) => resolve(each, [each.id, each.key, fieldName(each.path), each.type])),
    ...settled.flatMap((each) => resolve(each, [each.id])),
  ];
  if (unused.size === 0) return resolutions;
  throw new UsageError(t("noSuchConflict", { names: [...unused].join(t("eitherOf")) }));
}

/** The name of a set or a property can hold dots, so a field is looked up among the changes, and not parsed. */
export function leftOutOf({ changes }: Review, names: readonly string[]): ChangeRef[] {
  const wanted = new Set(names);
  const found = changes
    .flatMap(({ key, fields }): [string, ChangeRef][] => [
      [key, { key }],
      ...fields.map(({ path }): [string, ChangeRef] => [`${key}:${fieldName(path)}`, { key, path }]),
    ])
    .filter(([name]) => wanted.has(name));
  for (const [name] of found) wanted.delete(name);
  if (wanted.size === 0) return found.map(([, change]) => change);
  const [missing] = wanted;
  const changed = changes.find(({ key }) => missing.startsWith(`${key}:`));
  const fields = changed?.fields.map(({ path }) => fieldName(path)).join(", ");
  throw new UsageError(t("noSuchChange", { missing, changed: fields ? t("itChanges", { fields }) : "" }));
}
