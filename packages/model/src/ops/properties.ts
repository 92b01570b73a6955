import { Ref, sameValue, type Value } from "#formats";
import { say } from "#messages/edits";
import type { JsonValue } from "#protocol";
import { type Attribute, type IfcClass, underlying } from "#schema";
import { isA, isEntity, resolveKey } from "../graphs/keyed-graph.ts";
import {
  inheritedSetsOf,
  isPropertySet,
  listingOf,
  nameOf,
  ownSetsOf,
  propertyIdsOf,
  typesWithSet,
  valueAttributeOf,
  valueTypeOf,
} from "../reading/properties.ts";
import { PROPERTIES, referredBy, relationshipsTo, tiesOf } from "../reading/relations.ts";
import { erase } from "./deletion.ts";
import type { Draft } from "./draft.ts";
import { checkedText, fromJson } from "./from-json.ts";
import { writePath } from "./paths.ts";
import { OpRefusal } from "./refusal.ts";
import { attach, detach } from "./relating.ts";
import { WholeProperty } from "./whole-property.ts";

interface Address {
  readonly pset: string;
  readonly name: string;
  /** Write the set in place, for all who have it. */
  readonly shared?: boolean;
}

export function setProperty(draft: Draft, id: number, address: Address, json: JsonValue): void {
  const { graph } = draft;
  const { set, setName } = findSet(draft, id, address.pset);
  const inherited = inheritedSetsOf(graph, id).filter((other) => nameOf(graph, other) === setName);
  const template = graph.schema.findTemplate(setName);
  const standard = template?.properties.get(address.name);
  const model = inherited.flatMap((other) => propertiesNamed(draft, other, address.name)).at(-1);
  const valueType = (model === undefined ? undefined : valueTypeOf(graph, model)) ?? standard?.valueType;
  const whole = WholeProperty.of(draft, address.name, json);

  const existing = set === undefined ? [] : propertiesNamed(draft, set, address.name);
  if (set !== undefined && existing.length > 0) {
    const own = (): number => ownSet(draft, id, findSet(draft, id, address.pset).set ?? set, address);
    for (const property of existing) {
      const type = valueTypeOf(graph, property) ?? valueType;
      if (!whole) {
        const attribute = valueAttribute(draft, graph.classOf(property), id, address);
        rewrite(draft, own, property, [[attribute, propertyValue(draft, json, attribute, type)]]);
      } else if (whole.ifcClass === graph.classOf(property))
        rewrite(draft, own, property, whole.writes(property, type));
      else {
        const holder = own();
        draft.addMember(holder, listingIn(draft, holder), whole.create(property, type));
        draft.removeMember(holder, listingIn(draft, holder), property);
      }
    }
    return;
  }

  const like = set ?? inherited[0];
  const quantities =
    like === undefined
      ? (whole?.ifcClass.isA("IfcPhysicalQuantity") ?? (template?.kind === "quantities" || setName.startsWith("Qto_")))
      : isA(graph, like, "IfcElementQuantity");
  const simple = (): number => {
    const known = model === undefined ? standard && graph.schema.findClass(standard.className) : graph.classOf(model);
    const fitting = known?.isA("IfcPhysicalQuantity") === quantities ? known : undefined;
    const ifcClass = fitting ?? classFor(draft, id, json, quantities, address);
    const attribute = valueAttribute(draft, ifcClass, id, address);
    const unit = model === undefined ? undefined : referredBy(graph, model, "Unit").at(0);
    return draft.create(ifcClass.name, {
      Name: checkedText(address.name),
      Unit: unit === undefined ? null : new Ref(unit),
      [attribute.name]: propertyValue(draft, json, attribute, valueType),
    });
  };
  const property = whole ? whole.create(model, valueType) : simple();
  if (set === undefined) {
    const members = { [quantities ? "Quantities" : "HasProperties"]: [new Ref(property)] };
    const values = { Name: checkedText(setName), MethodOfMeasurement: template ? "BaseQuantities" : null, ...members };
    give(draft, id, draft.create(quantities ? "IfcElementQuantity" : "IfcPropertySet", values));
  } else {
    const own = ownSet(draft, id, set, address);
    draft.addMember(own, listingIn(draft, own), property);
  }
}

/** `own` gives the set to write in. It may copy, so it is called only if something differs. */
function rewrite(draft: Draft, own: () => number, property: number, writes: readonly [Attribute, Value][]): void {
  const { graph } = draft;
  if (writes.every(([{ index }, value]) => sameValue(value, graph.attribute(property, index)))) return;
  const set = own();
  const listing = listingIn(draft, set);
  const members = graph.attribute(set, listing.index);
  const position = Array.isArray(members)
    ? members.findIndex((member) => member instanceof Ref && member.id === property)
    : -1;
  for (const [{ name }, value] of writes) {
    if (position >= 0) writePath(draft, set, [listing.name, position, name], value);
    else if (members instanceof Ref) writePath(draft, set, [listing.name, name], value);
  }
}

export function removeProperty(draft: Draft, id: number, address: Address): void {
  const { graph } = draft;
  const { set, setName } = findSet(draft, id, address.pset);
  const doomed = set === undefined ? [] : propertiesNamed(draft, set, address.name);
  if (set === undefined || doomed.length === 0) {
    const inherited = inheritedSetsOf(graph, id).some(
      (other) => nameOf(graph, other) === setName && propertiesNamed(draft, other, address.name).length > 0,
    );
    const cause = inherited ? say("fromType") : say("noSuchProperty");
    throw new OpRefusal(
      "UnknownProperty",
      say("notRemovable", { name: address.name, setName, entity: draft.label(id), Cause: cause }),
      id,
    );
  }
  if (doomed.length < propertyIdsOf(graph, set).length) {
    const own = ownSet(draft, id, set, address);
    for (const property of doomed) draft.removeMember(own, listingIn(draft, own), property);
  } else if (address.shared || set === id) erase(draft, [set]);
  else takeAway(draft, id, set);
}

/** The entity's own set that `pset` names, if it has one. The key of its type's set stands for that set's name. */
function findSet(draft: Draft, id: number, pset: string): { set: number | undefined; setName: string } {
  const { graph, origins } = draft;
  const itself = isPropertySet(graph, id);
  if (!itself) draft.require(id, "IfcObjectDefinition", say("takesNoProperties"));
  const own = itself ? [id] : ownSetsOf(graph, id);
  const keyed = resolveKey(graph, pset) ?? resolveKey(draft.before, pset);
  // An earlier op of the commit may have deleted it.
  const holding = keyed === undefined || graph.has(keyed) ? graph : draft.before;
  const byKey = keyed !== undefined && isPropertySet(holding, keyed);
  if (keyed !== undefined && !byKey && isEntity(graph, keyed)) {
    throw new OpRefusal("WrongSet", say("notASet", { entity: draft.label(keyed) }), id);
  }
  const exact = byKey ? own.find((set) => set === keyed || origins.get(set) === keyed) : undefined;
  const setName = byKey ? nameOf(holding, keyed) : pset;
  const sets = exact === undefined ? own.filter((set) => nameOf(graph, set) === setName) : [exact];
  if (itself && sets.length === 0)
    throw new OpRefusal("WrongSet", say("otherSet", { entity: draft.label(id), pset }), id);
  if (sets.length < 2) return { set: sets.at(0), setName };
  const choices = sets.map((set) => graph.keyOf(set));
  const message = say("ambiguousSet", {
    entity: draft.label(id),
    n: sets.length,
    setName,
    choices: choices.join(", "),
  });
  throw new OpRefusal("AmbiguousSet", message, id, choices);
}

const propertiesNamed = ({ graph }: Draft, set: number, name: string): number[] =>
  propertyIdsOf(graph, set).filter((property) => nameOf(graph, property) === name);

const listingIn = (draft: Draft, set: number): Attribute =>
  listingOf(draft.graph.classOf(set)) ?? draft.attributeOf(set, "HasProperties");

/** The set, or a copy in its place where other entities have it too. */
function ownSet(draft: Draft, id: number, set: number, { shared }: Address): number {
  const { graph } = draft;
  if (shared || set === id) return set;
  let owners = typesWithSet(graph, set).length;
  for (const relationship of relationshipsTo(graph, set, PROPERTIES)) {
    owners += graph.memberCount(relationship, draft.attributeOf(relationship, PROPERTIES.members).index) ?? 1;
  }
  if (owners < 2) return set;
  const copy = draft.copy(set);
  takeAway(draft, id, set);
  give(draft, id, copy);
  return copy;
}

function give(draft: Draft, id: number, set: number): void {
  if (isA(draft.graph, id, "IfcTypeObject")) draft.addMember(id, draft.attributeOf(id, "HasPropertySets"), set);
  else attach(draft, PROPERTIES, id, set);
}

function takeAway(draft: Draft, id: number, set: number): void {
  const { graph } = draft;
  if (isA(graph, id, "IfcTypeObject")) draft.removeMember(id, draft.attributeOf(id, "HasPropertySets"), set);
  for (const { target, via } of tiesOf(graph, id, PROPERTIES)) {
    if (target !== set) continue;
    // From IFC4 on, one relationship may carry several sets.
    const others = referredBy(graph, via, PROPERTIES.target).filter((other) => other !== set);
    detach(draft, PROPERTIES, id, via);
    for (const other of others) attach(draft, PROPERTIES, id, other);
  }
}

function valueAttribute(draft: Draft, ifcClass: IfcClass | undefined, id: number, { name }: Address): Attribute {
  const attribute = valueAttributeOf(ifcClass);
  if (attribute) return attribute;
  const message = say("severalValues", { name, entity: draft.label(id), className: ifcClass?.name });
  throw new OpRefusal("NotASimpleProperty", message, id);
}

function propertyValue(draft: Draft, json: JsonValue, { type }: Attribute, valueType: string | undefined): Value {
  const listed = underlying(type).kind === "list" && json !== null && !Array.isArray(json);
  return fromJson(draft, listed ? [json] : json, type, valueType);
}

/** For a property that neither the type nor a template knows. */
function classFor(draft: Draft, id: number, json: JsonValue, quantity: boolean, { name }: Address): IfcClass {
  if (!quantity) return draft.classNamed(Array.isArray(json) ? "IfcPropertyListValue" : "IfcPropertySingleValue");
  const measure =
    typeof json === "object" && json && "type" in json ? draft.graph.schema.findType(json.type) : undefined;
  const kinds = draft.classNamed("IfcPhysicalSimpleQuantity").children;
  const ifcClass = kinds.find((kind) => measure && valueAttributeOf(kind)?.type === measure);
  if (ifcClass) return ifcClass;
  const message = say("quantityKind", { name });
  throw new OpRefusal("UnknownQuantity", message, id);
}
