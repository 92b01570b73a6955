import { type ConflictField, isA, isPropertySet, type KeyedGraph, nameOf, ownersOfSet, resolveKey } from "#model";
import { coversField, type FieldPattern, type Owner, type Path, type Policy, parseFieldPattern } from "#protocol";
import { parseStandaloneQuery, type StandaloneQuery } from "#query";

const GEOMETRY_ATTRIBUTES = ["ObjectPlacement", "Representation", "RepresentationMaps"];
const GEOMETRY_CLASSES = ["IfcRepresentationMap", "IfcRepresentation", "IfcRepresentationItem", "IfcObjectPlacement"];
/** Where a conflict's path calls a field otherwise than a policy does. */
const POLICY_NAMES = new Map([
  ["type", "class"],
  ["definedBy", "type"],
  ["groups", "group"],
]);

interface ParsedOwner {
  readonly where?: StandaloneQuery;
  readonly fields: readonly FieldPattern[];
}

const parsedOwners = new WeakMap<Owner, ParsedOwner>();

function parsed(owner: Owner): ParsedOwner {
  const known = parsedOwners.get(owner) ?? {
    where: owner.where === undefined ? undefined : parseStandaloneQuery(owner.where),
    fields: owner.fields.flatMap((text) => parseFieldPattern(text) ?? []),
  };
  parsedOwners.set(owner, known);
  return known;
}

const own = (name: string): FieldPattern => ({ kind: "own", name });

/**
 * Whose value stands in a conflict, by the first owner that covers it. The entity is read in the first of `graphs`
 * that has it: give the model's, and then the other side's for what the model deleted.
 */
export function ownerOf(
  { owners = [] }: Policy,
  { key, path, lost = [] }: ConflictField,
  ...graphs: KeyedGraph[]
): Owner["keep"] | undefined {
  const graph = owners.length > 0 ? graphs.find((each) => resolveKey(each, key) !== undefined) : undefined;
  const id = graph && resolveKey(graph, key);
  if (!graph || id === undefined) return undefined;
  const isSet = isPropertySet(graph, id);
  const elements = isSet ? ownersOfSet(graph, id) : [id];
  const keeperOf = (names: readonly FieldPattern[]): Owner["keep"] | undefined =>
    owners.find((owner) => {
      const { where, fields } = parsed(owner);
      if (!fields.some((pattern) => names.some((name) => coversField(pattern, name)))) return false;
      const holds = where?.on(graph);
      return !holds || (elements.length > 0 && elements.every((element) => holds(element)));
    })?.keep;
  if (!isSet || path.length > 0 || lost.length === 0) return keeperOf(namesOf(graph, id, path));
  // A set that one side removed is a conflict about the properties that the other side changed in it.
  const keepers = new Set(lost.map((value) => keeperOf(namesOf(graph, id, value.path))));
  return keepers.size === 1 ? [...keepers][0] : undefined;
}

/** All that a policy may call a field. */
function namesOf(graph: KeyedGraph, id: number, path: Path): FieldPattern[] {
  const [first, second = null] = path.map(String);
  const isAttribute = graph.classOf(id)?.attribute(first ?? "") !== undefined;
  if (isPropertySet(graph, id)) return [{ kind: "property", set: nameOf(graph, id), name: second }];
  if (!isA(graph, id, "IfcObjectDefinition")) {
    if (GEOMETRY_CLASSES.some((type) => isA(graph, id, type))) return [own("geometry")];
    if (isA(graph, id, "IfcClassificationReference")) return [{ kind: "classification", name: null }];
    return [isA(graph, id, "IfcMaterial") ? own("material") : { kind: "own", name: null }];
  }
  if (first === undefined) return [own("existence")];
  if (GEOMETRY_ATTRIBUTES.includes(first)) return [own(first), own("geometry")];
  if (first === "classifications") return [{ kind: "classification", name: second }];
  if (isAttribute || second === null) return [own(POLICY_NAMES.get(first) ?? first)];
  return [{ kind: "property", set: first, name: second }];
}
