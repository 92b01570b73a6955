import { changesOf } from "#model";
import type { Change, ChangeAction } from "#protocol";
import type { ModelRecord } from "../commits/model-record.ts";

// What a revision is listed under in the index. A stored format: see docs/internals/storage.md.
// JSON escapes half a surrogate pair, which UTF-8 cannot hold.
export const userTerm = (user: string): string => `u${JSON.stringify(user.normalize())}`;
export const entityTerm = (action: ChangeAction, key: string): string => `e${action[0]}${key}`;
export const classTerm = (action: ChangeAction, type: string): string => `c${action[0]}${type}`;
export const actionTerm = (action: ChangeAction): string => `a${action[0]}`;

/** A reclassified entity shows under the class that it left too. */
export function classesOf({ type, fields }: Change): string[] {
  const left = fields.find(({ path }) => path.length === 1 && path[0] === "type");
  return left && "before" in left && typeof left.before === "string" ? [type, left.before] : [type];
}

export function termsOf(record: ModelRecord): Set<string> {
  if (record.kind === "import") return new Set([userTerm(record.author.user)]);
  const terms = new Set([userTerm(record.result.author.user)]);
  for (const change of changesOf(record.result)) {
    terms.add(actionTerm(change.changeAction)).add(entityTerm(change.changeAction, change.key));
    for (const type of classesOf(change)) terms.add(classTerm(change.changeAction, type));
  }
  return terms;
}
