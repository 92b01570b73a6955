import type { Conflict, JsonValue, Path } from "#protocol";
import { textOf } from "../graphs/keyed-graph.ts";
import { NONE } from "../merge/three-way.ts";
import { traitsOf } from "../merge/traits.ts";
import { describe } from "../reading/json.ts";
import { isPropertySet, nameOf, ownSetsOf, valuesOf } from "../reading/properties.ts";
import { containerOf, GROUPING, materialOf, type Tie, tiesOf, typeOf } from "../reading/relations.ts";
import type { Side } from "./side.ts";

/** Values are told apart by `print`, since the sides number their instances differently. */
type Fields = Map<string, { readonly path: Path; readonly print: unknown; readonly value: JsonValue }>;

/** What one side did to an entity since the base, all of which a deletion would lose. */
export function lostValues(base: Side, side: Side, id: number): NonNullable<Conflict["lost"]> {
  const [was, is] = [fieldsOf(base, base.twin(side, id)), fieldsOf(side, id)];
  return [...new Map([...was, ...is])].flatMap(([name, { path }]) => {
    const [before, after] = [was.get(name), is.get(name)];
    return before?.print === after?.print ? [] : [{ path, before: before?.value ?? null, after: after?.value ?? null }];
  });
}

function fieldsOf(side: Side, id: number): Fields {
  const { graph } = side;
  const fields: Fields = new Map();
  const ifcClass = id === NONE ? undefined : graph.classOf(id);
  if (!ifcClass) return fields;
  const add = (path: Path, value: JsonValue, print: unknown = JSON.stringify(value)): void => {
    if (value !== null) fields.set(JSON.stringify(path), { path, value, print });
  };
  const isSet = isPropertySet(graph, id);
  for (const { name, index } of ifcClass.attributes) {
    const [use, value] = [traitsOf(ifcClass).uses[index], graph.attribute(id, index)];
    const holdsProperties = name === "HasPropertySets" || (isSet && Array.isArray(value));
    if (use !== "ignored" && !holdsProperties) add([name], describe(graph, value), side.valueHash(value, use));
  }
  for (const set of isSet ? [id] : ownSetsOf(graph, id)) {
    for (const [name, value] of valuesOf(graph, [set])) add([nameOf(graph, set), name], value);
  }
  const named = ({ target }: Tie): string => textOf(graph, target, "Name") ?? graph.keyOf(target);
  const ties = { container: containerOf(graph, id), type: typeOf(graph, id), material: materialOf(graph, id) };
  for (const [name, tie] of Object.entries(ties)) if (tie) add([name], named(tie), side.hash(tie.target));
  const groups = tiesOf(graph, id, GROUPING).map(named).sort();
  if (groups.length > 0) add(["groups"], groups);
  return fields;
}
