import type { Value } from "#formats";
import { say } from "#messages/conflicts";
import type { Conflict, Path } from "#protocol";
import { brief } from "../commit/conflicts.ts";
import type { Mark } from "../field-log.ts";
import { isEntity, labelOf, textOf } from "../graphs/keyed-graph.ts";
import { lastChange, shown, subjectOf } from "../merge/conflicts.ts";
import type { Three } from "../merge/three-way.ts";
import type { ModelState } from "../state.ts";
import { lostValues } from "./lost-values.ts";
import type { Side, Sides } from "./side.ts";

/** A field that the file and the model each changed in their own way. An empty path is the whole instance. */
export interface FieldConflict {
  /** The entity or resource to name, on the side that has it. */
  readonly subject: readonly [Side, number];
  readonly path: Path;
  /** In the base, the file and the model, each in its own numbers. */
  readonly values: Three<Value>;
  readonly fileWins: boolean;
}

export type ConflictPlace = Pick<FieldConflict, "subject" | "path">;

/** What a conflict is about, which is all that its owner depends on. */
export type ConflictField = Pick<Conflict, "key" | "type" | "path" | "lost">;

export function fieldOf({ base }: Sides, { subject: [side, id], path }: ConflictPlace): ConflictField {
  const lost = path.length === 0 && isEntity(side.graph, id) ? lostValues(base, side, id) : undefined;
  return { ...subjectOf(side.graph, id), path, lost };
}

const VALUES_NAMED = 5;

export function toConflict(
  state: ModelState,
  { base, file, head }: Sides,
  conflict: FieldConflict,
  main?: ModelState,
): Conflict {
  const [side, id] = conflict.subject;
  const { graph } = side;
  const { path, values } = conflict;
  const [was, yours, theirs] = [base, file, head].map((each, at) => shown(each.graph, values[at]));
  const entity = subjectOf(graph, id);
  const markAt = (place: Path): Mark | undefined =>
    lastChange(state.fields, entity.key, place, 0) ?? (main && lastChange(main.fields, entity.key, place, 0));
  const mark = markAt(path) ?? markAt([]);
  const who = mark ? say("userAndRevision", { user: mark.user, revision: mark.revision }) : say("sinceBase");
  const label = labelOf(graph, id);
  const isDeletion = path.length === 0 && (yours === null || theirs === null) && isEntity(graph, id);
  const lost = isDeletion ? lostValues(base, side, id) : [];
  const message =
    path.length > 0
      ? say("pushValue", {
          path: path.join(" > "),
          label,
          was: brief(was),
          theirs: brief(theirs),
          Who: who,
          yours: brief(yours),
        })
      : say("pushDeletion", {
          label,
          which: theirs === null ? "deleted" : "changed",
          Who: who,
          inFile: yours === null ? "deletes" : "changes",
          Lost: lossOf(lost),
        });
  const { user = "", revision = state.revision } = mark ?? {};
  const name = textOf(graph, id, "Name");
  const particulars = { ...(name && { name }), ...(isDeletion && { lost }) };
  return { ...entity, path, base: was, theirs, yours, user, revision, message, ...particulars };
}

function lossOf(lost: NonNullable<Conflict["lost"]>): string {
  const named = lost.slice(0, VALUES_NAMED).map(({ path, after }) => `${path.join(" > ")} = ${brief(after)}`);
  const more = lost.length > VALUES_NAMED ? say("andMore", { n: lost.length - VALUES_NAMED }) : "";
  return lost.length > 0 ? say("loses", { named: named.join(", "), More: more }) : "";
}
