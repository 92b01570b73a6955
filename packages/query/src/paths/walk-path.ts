import { say } from "#messages/queries";
import { listingOf, typeName } from "#model";
import { mistakeAt } from "../syntax/mistake.ts";
import { type ColumnPath, isSystemName } from "../syntax/parse-path.ts";
import type { Word } from "../syntax/scanner.ts";
import { type Found, Instance, instance, instances, type Properties, Scalar, textIn } from "./found.ts";
import { coordinateOf, mapCoordinateOf, profilesOf, stylesOf } from "./geometry.ts";
import type { Lookups } from "./lookups.ts";
import { findProperty, setsMatching } from "./properties.ts";
import * as related from "./related.ts";

type Step = (lookups: Lookups, id: number) => Found;

const nearest =
  (className: string): Step =>
  (lookups, id) =>
    instance(related.nearestAncestor(lookups, id, className));
const material: Step = (lookups, id) => instance(related.materialOf(lookups, id));
const materials: Step = (lookups, id) => instances(related.materialsIn(lookups, related.materialOf(lookups, id)));
const items: Step = (lookups, id) => related.itemsOf(lookups, id) ?? new Instance(id);
const occurrences: Step = (lookups, id) => instances(related.occurrencesOf(lookups, id));
const groups =
  (className: string, ...except: string[]): Step =>
  (lookups, id) =>
    instances(
      related
        .groupsOf(lookups, id)
        .filter((each) => lookups.isA(each, className) && !except.some((name) => lookups.isA(each, name))),
    );

const STEPS = new Map<string, Step>(
  Object.entries<Step>({
    type: (lookups, id) => instance(lookups.typeOf(id)),
    material,
    mat: material,
    materials,
    mats: materials,
    profiles: (lookups, id) => instances(profilesOf(lookups, id)),
    styles: (lookups, id) => instances(stylesOf(lookups, id)),
    item: items,
    i: items,
    container: (lookups, id) => instance(related.containerOf(lookups, id)),
    space: nearest("IfcSpace"),
    storey: nearest("IfcBuildingStorey"),
    building: nearest("IfcBuilding"),
    site: nearest("IfcSite"),
    parent: (lookups, id) => instance(related.parentOf(lookups, id)),
    types: occurrences,
    occurrences,
    class: ({ graph }, id) => new Scalar(typeName(graph, id)),
    predefined_type: related.predefinedTypeOf,
    id: (_, id) => new Scalar(id),
    classification: (lookups, id) => instances(related.referencesOf(lookups, id)),
    group: groups("IfcGroup"),
    system: groups("IfcSystem", "IfcZone", "IfcStructuralAnalysisModel"),
    zone: groups("IfcZone"),
    x: (lookups, id) => coordinateOf(lookups, id, 0),
    y: (lookups, id) => coordinateOf(lookups, id, 1),
    z: (lookups, id) => coordinateOf(lookups, id, 2),
    easting: (lookups, id) => mapCoordinateOf(lookups, id, 0),
    northing: (lookups, id) => mapCoordinateOf(lookups, id, 1),
    elevation: (lookups, id) => mapCoordinateOf(lookups, id, 2),
  }),
);

/** A path that steps from lists into lists, as `type.occurrences.type.occurrences` does, multiplies their lengths. */
const MAX_VALUES = 100_000;

const oneOrMany = (found: Found[]): Found => (found.length > 1 ? found : (found[0] ?? null));

export function walkPath(lookups: Lookups, id: number, { keys, target }: ColumnPath): Found {
  if (target.kind === "property") {
    const held = findProperty(lookups, id, target.set, target.name);
    if (held || lookups.attribute(id, target.set) === null) return held?.property.found ?? null;
  }
  let found: Found = new Instance(id);
  for (let at = 0; at < keys.length && found !== null; at++) {
    const [key, next] = [keys[at], keys[at + 1]];
    found = step(lookups, found, key, next);
    if (key.text === "classification" && next && isSystemName(next)) {
      found = codesIn(lookups, found, next.text);
      at++;
    }
  }
  return found;
}

function codesIn(lookups: Lookups, references: Found, systemName: string): Found {
  const codes = (Array.isArray(references) ? references : []).flatMap((each) => {
    const system = each instanceof Instance ? related.systemOf(lookups, each.id) : undefined;
    if (system === undefined || textIn(lookups.attribute(system, "Name")) !== systemName) return [];
    return related.codeOf(lookups, (each as Instance).id) ?? [];
  });
  return oneOrMany(codes);
}

function step(lookups: Lookups, from: Found, key: Word, next?: Word): Found {
  if (from === null) return null;
  const { text, pattern } = key;
  if (from instanceof Map && !pattern && from.has(text)) return from.get(text) ?? null;
  if (text === "count" && !pattern) return new Scalar(Array.isArray(from) ? from.length : 1);
  if (from instanceof Instance) return stepFromInstance(lookups, from.id, key, next);
  if (from instanceof Map) {
    return pattern ? oneOrMany([...from].flatMap(([name, value]) => (pattern.matches(name) ? value : []))) : null;
  }
  if (!Array.isArray(from)) return null;
  if (!pattern && /^\d+$/.test(text)) return from[Number(text)] ?? null;
  const all: Found[] = [];
  for (const each of from) {
    const found = step(lookups, each, key, next);
    if (Array.isArray(found)) for (const item of found) all.push(item);
    // A set that a pattern matched, and that lacks the property, adds nothing.
    else if (found !== null || !(each instanceof Map)) all.push(found);
    if (all.length > MAX_VALUES) throw mistakeAt(key.place, say("manyValues", { max: MAX_VALUES }));
  }
  return all.length === 0 && from[0] instanceof Map ? null : all.length === 1 && from[0] instanceof Map ? all[0] : all;
}

function stepFromInstance(lookups: Lookups, id: number, { text, pattern }: Word, next?: Word): Found {
  if (!pattern) {
    const keyword = STEPS.get(text);
    if (keyword) return keyword(lookups, id);
    const attribute = text === "Name" ? nameOf(lookups, id) : lookups.attribute(id, text);
    if (attribute !== null) return attribute;
    if (text === "properties" && listingOf(lookups.graph.classOf(id))) return partsOf(lookups, id);
  }
  return oneOrMany([...setsMatching(lookups, id, pattern ?? text, next?.pattern ?? next?.text).values()]);
}

export const nameOf = (lookups: Lookups, id: number): Found =>
  lookups.attribute(id, "Name") ?? lookups.attribute(id, "LayerSetName");

/** Of a complex property. */
export const partsOf = (lookups: Lookups, id: number): Properties =>
  new Map(lookups.propertiesOf(lookups.set(id)).map(({ name, found }) => [name, found]));
