import { say } from "#messages/conflicts";
import type { Conflict, Field, JsonValue, Path } from "#protocol";
import { isReferenceSet } from "../documents/layout.ts";
import type { FieldLog, Mark } from "../field-log.ts";
import type { Graph } from "../graph.ts";
import { attributeValue, globalIdOf, isA, isEntity, labelOf, typeName } from "../graphs/keyed-graph.ts";
import type { Multimap } from "../graphs/multimap.ts";
import { isLockField } from "../locks/locking.ts";
import type { Draft } from "../ops/draft.ts";
import { toJson } from "../reading/json.ts";
import { isPropertySet } from "../reading/properties.ts";
import { TITLE_FIELDS } from "../reading/ties.ts";
import type { Author } from "../record.ts";
import type { Subject } from "../subject.ts";
import { LINKS } from "./related-fields.ts";

export interface Claim {
  readonly author: Author;
  readonly base: number;
  /** Attributes that were typed in. */
  readonly typed: Multimap<number, string>;
}

/** The fields of a draft that someone else changed after its base. */
export function findConflicts(draft: Draft, subjects: readonly Subject[], log: FieldLog, claim: Claim): Conflict[] {
  const { before, named } = draft;
  const conflicts: Conflict[] = [];
  // Relationships and property sets come and go as elements are edited. Their conflicts show on those elements.
  const isIncidental = ({ id }: Subject): boolean =>
    !named.has(id) && (isA(before, id, "IfcRelationship") || isA(before, id, "IfcPropertySetDefinition"));
  // But no element shows every resource that an op can name, or the connection that goes with a deleted wall.
  const namesResource = [...named].some((id) => before.has(id) && !isEntity(before, id));
  const holders = subjects.filter((each) => isIncidental(each) && (namesResource || each.action === "DELETED"));
  const shownOnElement = new Set<string | undefined>();
  for (const subject of [...subjects.filter((each) => !isIncidental(each)), ...holders]) {
    const { id, action, fields } = subject;
    if (action === "ADDED") continue;
    const key = before.keyOf(id);
    if (isIncidental(subject) && shownOnElement.has(key)) continue;
    const report = (path: Path, field: Field | undefined, { user, revision }: Mark, outcome?: string): void => {
      shownOnElement.add(field?.via);
      const [theirs, yours] = valuesOf(draft, id, field);
      const values = say("values", { theirs: brief(theirs), yours: brief(yours) });
      const message = say("changed", {
        user,
        path: path.join(" > "),
        entity: labelOf(before, id),
        revision,
        Outcome: outcome ?? values,
      });
      conflicts.push({
        key,
        globalId: globalIdOf(before, id),
        type: typeName(before, id),
        path,
        theirs,
        yours,
        user,
        revision,
        message,
      });
    };
    if (action === "DELETED") {
      for (const { path, mark } of log.changesSince(key, [], claim.base, claim.author)) {
        if (isLockField({ path }) || (isIncidental(subject) && isBookkeeping(before, id, path))) continue;
        const lost = fields.find((field) => field.path.every((step, at) => step === path[at]));
        report(path, lost, mark, say("commitDeletes"));
      }
      continue;
    }
    // The first conflict is the summary, and a new container explains the placement that came with it.
    const isContainer = ({ path }: Field): number => Number(path[0] === "container");
    for (const field of fields.toSorted((a, b) => isContainer(b) - isContainer(a))) {
      const merges = "added" in field ? !draft.replacedWhole.has(id) : claim.typed.get(id)?.has(String(field.path[0]));
      const rivals = merges ? [] : log.changesSince(key, field.path, claim.base, claim.author);
      // That an element gained or lost one document says nothing of an edit within another.
      const rival = rivals.find(({ path }) => path.length > 1 || !TITLE_FIELDS.has(String(path[0])));
      if (rival) report(field.path, field, rival.mark);
    }
  }
  return conflicts;
}

/** Whether this field of a relationship or property set changes with edits of its elements, and shows on those. */
function isBookkeeping(graph: Graph, id: number, [name, ...rest]: Path): boolean {
  const attribute = graph.classOf(id)?.attribute(String(name));
  if (!attribute || (isReferenceSet(attribute.type) && rest.length === 0)) return true;
  if (isPropertySet(graph, id)) return name === "Name" || name === "MethodOfMeasurement";
  return LINKS.some(({ type, target }) => name === target && isA(graph, id, type));
}

/** A set within a resource shows only the members that the two sides differ in. */
function valuesOf(
  { before, graph }: Draft,
  id: number,
  field: Field | undefined,
): [theirs: JsonValue, yours: JsonValue] {
  if (!field) return [null, null];
  if (!("added" in field)) return [field.before, field.after];
  const name = String(field.path[0]);
  if (field.path.length > 1 || !before.classOf(id)?.attribute(name)) return [field.removed, field.added];
  return [toJson(before, attributeValue(before, id, name)), toJson(graph, attributeValue(graph, id, name))];
}

export function brief(value: JsonValue): string {
  const text = JSON.stringify(value);
  return text.length > 80 ? `${[...text.slice(0, 160)].slice(0, 77).join("")}...` : text;
}
