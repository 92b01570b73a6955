import { Ref, Typed, writeValue } from "#formats";

/**
 * What a model says, whatever instances say it: each object with its resources spelled out, with their styles and
 * layers, and each tie of a relationship. Owner histories, and the GlobalIds of sets and relationships, are left out.
 */
export function comparable({ graph }): string[] {
  const is = (id, name) => graph.classOf(id)?.isA(name);
  const isObject = (id) => is(id, "IfcRoot") && !is(id, "IfcPropertySetDefinition") && !is(id, "IfcRelationship");
  const spelled = new Map();
  const spell = (value) => {
    if (Array.isArray(value)) return `(${value.map(spell)})`;
    if (value instanceof Typed) return `${value.keyword}(${spell(value.value)})`;
    if (!(value instanceof Ref)) return writeValue(value);
    if (isObject(value.id) || !graph.has(value.id)) return graph.keyOf(value.id);
    if (!spelled.has(value.id)) {
      // Real files have instances that refer to themselves.
      spelled.set(value.id, "itself");
      spelled.set(value.id, `${body(value.id)}${looks(value.id)}`);
    }
    return spelled.get(value.id);
  };
  const body = (id, without = "") => {
    const attributes = graph.classOf(id)?.attributes ?? [];
    const parts = graph.args(id).flatMap((value, index) => {
      const { name, type } = attributes[index] ?? {};
      if (["GlobalId", "OwnerHistory", without].includes(name)) return [];
      return type?.kind === "set" && Array.isArray(value) ? `{${value.map(spell).sort()}}` : spell(value);
    });
    return `${graph.keywordOf(id)}(${parts})`;
  };
  const looks = (id) =>
    [...graph.referrers(id)]
      .flatMap(({ source }) => {
        if (is(source, "IfcStyledItem") && graph.attribute(source, 0)?.id === id) return body(source, "Item");
        return is(source, "IfcPresentationLayerAssignment") ? `layer ${graph.attribute(source, 0)}` : [];
      })
      .sort();
  const lines = [...graph.idsOf(graph.schema.findClass("IfcRoot"))].flatMap((id) => {
    if (isObject(id)) return `${graph.keyOf(id)} ${body(id)}`;
    if (!is(id, "IfcRelationship")) return [];
    const roster = graph.classOf(id).attributes.find(({ name }) => name.startsWith("Related"));
    const members = roster ? [graph.attribute(id, roster.index)].flat() : [null];
    const tie = body(id, roster?.name);
    return members.map((member) => `${spell(member)} in ${tie}`);
  });
  return lines.sort();
}

/** The lines that only one of two models has. */
export function differences(expected: string[], actual: string[]): string[] {
  const [wanted, got] = [new Set(expected), new Set(actual)];
  return [
    ...expected.filter((line) => !got.has(line)).map((line) => `- ${line}`),
    ...actual.filter((line) => !wanted.has(line)).map((line) => `+ ${line}`),
    ...(expected.length === actual.length ? [] : [`${actual.length} lines, not ${expected.length}`]),
  ];
}
