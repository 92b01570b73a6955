import { Ref, type Value } from "#formats";
import type { Conflict, JsonValue, Path } from "#protocol";
import { brief } from "../commit/conflicts.ts";
import { globalIdOf, isA, isEntity, labelOf, textOf, typeName } from "../graphs/keyed-graph.ts";
import { describe } from "../reading/json.ts";
import { readProperty } from "../reading/properties.ts";
import type { ModelState } from "../state.ts";
import { lostValues } from "./lost-values.ts";
import type { Side, Sides } from "./side.ts";

/** A field that the file and the model each changed in their own way. An empty path is the whole instance. */
export interface Clash {
  /** The entity or resource to name, on the side that has it. */
  readonly subject: readonly [Side, number];
  readonly path: Path;
  /** In the base, the file and the model, each in its own numbers. */
  readonly values: readonly [Value, Value, Value];
}

const VALUES_NAMED = 5;
const NOBODY = { user: "", application: "" };

export function toConflict(state: ModelState, { base, file, head }: Sides, clash: Clash): Conflict {
  const [side, id] = clash.subject;
  const { graph } = side;
  const { path, values } = clash;
  const [was, yours, theirs] = [base, file, head].map((each, at) => shown(each, values[at]));
  const key = graph.keyOf(id);
  const known = state.fields.get(key);
  const marks = (within: Path): { user: string; revision: number }[] =>
    state.fields.changesSince(key, within, 0, NOBODY).map(({ mark }) => mark);
  const found =
    known && "deleted" in known ? [known.deleted] : [marks(path), marks([])].find((each) => each.length > 0);
  const mark = found?.reduce((a, b) => (b.revision > a.revision ? b : a));
  const who = mark ? `${mark.user}, revision ${mark.revision}` : "since the base";
  const label = labelOf(graph, id);
  const isDeletion = path.length === 0 && (yours === null || theirs === null) && isEntity(graph, id);
  const lost = isDeletion ? lostValues(base, side, id) : [];
  const message =
    path.length > 0
      ? `${path.join(" > ")} of ${label} was ${brief(was)}, is ${brief(theirs)} in the model (${who}), and is ${brief(yours)} in the file`
      : `${label} was ${theirs === null ? "deleted" : "changed"} in the model (${who}), and the file ${yours === null ? "deletes" : "changes"} it${lossOf(lost)}`;
  const { user = "", revision = state.revision } = mark ?? {};
  const entity = { key, globalId: globalIdOf(graph, id), type: typeName(graph, id) };
  const name = textOf(graph, id, "Name");
  const particulars = { ...(name && { name }), ...(isDeletion && { lost }) };
  return { ...entity, path, base: was, theirs, yours, user, revision, message, ...particulars };
}

function lossOf(lost: NonNullable<Conflict["lost"]>): string {
  const named = lost.slice(0, VALUES_NAMED).map(({ path, after }) => `${path.join(" > ")} = ${brief(after)}`);
  const more = lost.length > VALUES_NAMED ? ` and ${lost.length - VALUES_NAMED} more` : "";
  return lost.length > 0 ? `. Deleting it loses ${named.join(", ")}${more}` : "";
}

function shown({ graph }: Side, value: Value): JsonValue {
  const isProperty = (id: number): boolean => isA(graph, id, "IfcProperty") || isA(graph, id, "IfcPhysicalQuantity");
  return value instanceof Ref && isProperty(value.id) ? readProperty(graph, value.id).value : describe(graph, value);
}
