import { eachInSteps, filterInSteps, Ref, type Steps } from "#formats";
import type { Difference, Field, JsonValue } from "#protocol";
import { AttributeFields } from "../commit/attribute-fields.ts";
import { reachesEntity } from "../commit/changes.ts";
import { RelatedFields } from "../commit/related-fields.ts";
import { TieFields } from "../commit/tie-fields.ts";
import { isReferenceSet } from "../documents/layout.ts";
import { attributeValue, globalIdOf, isA, isEntity, type KeyedGraph, textOf, typeName } from "../graphs/keyed-graph.ts";
import { Overlay } from "../graphs/overlay.ts";
import { touchesOf } from "../graphs/writes.ts";
import type { Draft } from "../ops/draft.ts";
import { describes } from "../ops/ownership.ts";
import { describe, sameJson } from "../reading/json.ts";
import { inheritedSetsOf, nameOf, ownSetsOf, valuesOf } from "../reading/properties.ts";
import { containerOf, GROUPING, materialOf, referredBy, type Tie, tiesOf, typeOf } from "../reading/relations.ts";
import { ContentComparer } from "./content-comparer.ts";
import { movementOf } from "./movement.ts";
import { type Compared, netDraft } from "./net-draft.ts";

const GEOMETRY = ["Representation", "RepresentationMaps", "ConnectionGeometry"];
/** Resources that no entity reaches and that people still see, with the attribute that says what they describe. */
const DESCRIPTIONS = [
  ["IfcCoordinateOperation", "SourceCRS"],
  ["IfcStyledItem", "Item"],
  ["IfcPresentationLayerAssignment", "AssignedItems"],
] as const;

/** `id` is the instance in the second revision, or in the first if it was deleted. */
export type NetChange = Omit<Difference, "summary"> & { readonly id: number };
type Particulars = Pick<Difference, "moved" | "rotated" | "geometry" | "fields">;

/** Every entity that reads differently in two revisions of a model, whatever happened in between. */
export function* netChanges(from: Compared, to: Compared): Steps<NetChange[]> {
  const after = to.graph;
  const draft = yield* netDraft(from, to);
  const before = yield* underLaterKeys(from.graph, after, draft.graph.entries.keys());
  const differing = [...draft.graph.entries.keys()].filter((id) => !isA(after, id, "IfcOwnerHistory"));
  const comparison = new Comparison(before, after, new ContentComparer(before, after, differing));
  yield;
  // By key, since an entity that was deleted and made again has two numbers.
  const holders = new Map<string, { old?: number; now?: number }>();
  const ids = [...(yield* suspects(draft, differing)), ...(yield* descriptionsBetween(from, to))];
  yield* eachInSteps(ids, (id) => {
    if (before.has(id)) holders.set(before.keyOf(id), { ...holders.get(before.keyOf(id)), old: id });
    if (after.has(id)) holders.set(after.keyOf(id), { ...holders.get(after.keyOf(id)), now: id });
  });
  const changes: NetChange[] = [];
  // One at a time, since a comparison may read all of an element's geometry.
  for (const [key, { old, now }] of holders) {
    const change = comparison.of(key, old, now);
    const formerKey = old === undefined ? key : from.graph.keyOf(old);
    if (change) changes.push(formerKey === key ? change : { ...change, formerKey });
    yield;
  }
  return changes;
}

/** An entity that took another GlobalId is still the same, and so is whatever refers to it. */
function* underLaterKeys(before: KeyedGraph, after: KeyedGraph, differing: Iterable<number>): Steps<KeyedGraph> {
  const graph = new Overlay(before);
  yield* eachInSteps(differing, (id) => {
    if (!isEntity(before, id) || !isEntity(after, id) || before.keyOf(id) === after.keyOf(id)) return;
    graph.put(id, before.keywordOf(id) ?? "", before.args(id), after.keyOf(id));
  });
  return graph.entries.size > 0 ? graph : before;
}

/** In order, the entities that may read differently, and the edited resources that show on none: a layer, a style. */
function* suspects(draft: Draft, differing: readonly number[]): Steps<Float64Array> {
  const { before, graph: after } = draft;
  const attributes = new AttributeFields(before, after, touchesOf(after), draft.origins);
  const rooted = (id: number): boolean => isEntity(before, id) || isEntity(after, id);
  const changed = new Set([...differing, ...[...attributes.reaching.entries()].map(([id]) => id)].filter(rooted));
  yield;
  const found = new RelatedFields(attributes, changed).concerned();
  for (const id of changed) found.add(id);
  yield* eachInSteps(differing, (id) => {
    if (!rooted(id) && before.has(id) && after.has(id) && !reachesEntity(draft, id, attributes)) found.add(id);
  });
  return Float64Array.from(found).sort();
}

/** Those that only one revision has, on something that both have. Any other came or went with what it describes. */
function* descriptionsBetween(from: Compared, to: Compared): Steps<number[]> {
  const [before, after] = [from.graph, to.graph];
  const cameOrWent = (id: number): boolean => {
    if (before.has(id) === after.has(id)) return false;
    const graph = before.has(id) ? before : after;
    const attribute = DESCRIPTIONS.find(([type]) => isA(graph, id, type))?.[1];
    return attribute !== undefined && referredBy(graph, id, attribute).some((on) => before.has(on) && after.has(on));
  };
  const found = [yield* filterInSteps(from.edited(), cameOrWent), yield* filterInSteps(to.edited(), cameOrWent)];
  return [...new Set(found.flat())].sort((a, b) => a - b);
}

class Comparison {
  private readonly tieFields: TieFields;

  constructor(
    private readonly before: KeyedGraph,
    private readonly after: KeyedGraph,
    private readonly comparer: ContentComparer,
  ) {
    this.tieFields = new TieFields(before, after);
  }

  of(key: string, old: number | undefined, now: number | undefined): NetChange | undefined {
    const [graph, id] = now === undefined ? [this.before, old] : [this.after, now];
    if (id === undefined) return undefined;
    const name = textOf(graph, id, "Name") ?? null;
    const entity = { id, key, globalId: globalIdOf(graph, id), type: typeName(graph, id), name };
    if (old === undefined) return { ...entity, changeAction: "ADDED", fields: [] };
    if (now === undefined) return { ...entity, changeAction: "DELETED", fields: [] };
    const { fields, ...shape } = this.attributes(old, now);
    const all = isEntity(graph, id) ? [...fields, ...this.ties(old, now), ...this.properties(old, now)] : fields;
    if (all.length + Object.keys(shape).length === 0) return undefined;
    return { ...entity, changeAction: "MODIFIED", ...shape, fields: all };
  }

  private attributes(old: number, now: number): Particulars {
    const { before, after, comparer } = this;
    const found: Particulars = { fields: changed(["type"], typeName(before, old), typeName(after, now)) };
    const attributes = [before.classOf(old), after.classOf(now)].flatMap((ifcClass) => ifcClass?.attributes ?? []);
    for (const attribute of new Map(attributes.map((each) => [each.name, each])).values()) {
      const { name, type, derived } = attribute;
      // A layer loses and gains members with every shape that is deleted or copied, and may list the whole model.
      if (describes(attribute) && isReferenceSet(type) && !isEntity(after, now)) continue;
      const [was, is] = [attributeValue(before, old, name), attributeValue(after, now, name)];
      if (derived || name === "OwnerHistory" || comparer.alike(was, is)) continue;
      const movement = name === "ObjectPlacement" ? movementOf(before, old, after, now) : undefined;
      if (movement) Object.assign(found, movement);
      else if (GEOMETRY.includes(name)) found.geometry = true;
      else if (isReferenceSet(type)) {
        const { added, removed } = comparer.unmatched(was, is);
        const described = (graph: KeyedGraph, ids: number[]): JsonValue[] =>
          ids.map((id) => describe(graph, new Ref(id)));
        found.fields.push(...members(name, described(after, added), described(before, removed)));
      } else found.fields.push({ path: [name], before: describe(before, was), after: describe(after, is) });
    }
    return found;
  }

  private ties(old: number, now: number): Field[] {
    const { before, after } = this;
    const tie = (name: string, read: (graph: KeyedGraph, id: number) => Tie | undefined): Field[] => {
      const keyOf = (graph: KeyedGraph, found?: Tie): JsonValue => (found ? graph.keyOf(found.target) : null);
      return changed([name], keyOf(before, read(before, old)), keyOf(after, read(after, now)));
    };
    const reference = (found?: Tie): Ref | null => (found ? new Ref(found.target) : null);
    const [was, is] = [reference(materialOf(before, old)), reference(materialOf(after, now))];
    const groups = (graph: KeyedGraph, id: number): string[] =>
      tiesOf(graph, id, GROUPING).map(({ target }) => graph.keyOf(target));
    const [left, joined] = [groups(before, old), groups(after, now)];
    return [
      ...tie("container", containerOf),
      ...tie("definedBy", typeOf),
      ...(this.comparer.alike(was, is)
        ? []
        : [{ path: ["material"], before: describe(before, was), after: describe(after, is) }]),
      ...members(
        "groups",
        joined.filter((key) => !left.includes(key)),
        left.filter((key) => !joined.includes(key)),
      ),
      ...this.tieFields.of(old, now).map(({ via: _via, ...field }) => field),
    ];
  }

  private properties(old: number, now: number): Field[] {
    const [was, is] = [propertiesOf(this.before, old), propertiesOf(this.after, now)];
    return [...new Set([...was.keys(), ...is.keys()])].flatMap((path) =>
      changed(JSON.parse(path).slice(0, 2), was.get(path) ?? null, is.get(path) ?? null),
    );
  }
}

/** By the JSON of set, property and how many own sets had that property before. Its own values hide its type's. */
function propertiesOf(graph: KeyedGraph, id: number): Map<string, JsonValue> {
  const read = (sets: number[]): Map<string, JsonValue> => {
    const values = new Map<string, JsonValue>();
    for (const set of sets) {
      for (const [name, value] of valuesOf(graph, [set])) {
        const path = (repeat: number): string => JSON.stringify([nameOf(graph, set), name, repeat]);
        let repeat = 0;
        while (values.has(path(repeat))) repeat++;
        values.set(path(repeat), value);
      }
    }
    return values;
  };
  return new Map([...read(inheritedSetsOf(graph, id)), ...read(ownSetsOf(graph, id))]);
}

const changed = (path: string[], before: JsonValue, after: JsonValue): Field[] =>
  sameJson(before, after) ? [] : [{ path, before, after }];

const members = (name: string, added: JsonValue[], removed: JsonValue[]): Field[] =>
  added.length + removed.length === 0 ? [] : [{ path: [name], added, removed }];
