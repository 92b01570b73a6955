import type { BlamedField, JsonValue, Path } from "#protocol";
import type { ModelState } from "../state.ts";
import { readEntity } from "./entity.ts";
import { isPropertySet, listingOf, nameOf, valuesOf } from "./properties.ts";
import { emptyTie, readTies } from "./ties.ts";

export type Traced = Pick<BlamedField, "path" | "value" | "revision" | "via" | "origin">;

/**
 * Each field of an entity, with the revision that last changed it or a part of it. `born` is the revision that made
 * the entity. A change through a type or a shared set counts only where it shows on this entity.
 */
export function traceFields(state: ModelState, id: number, born: number): Traced[] {
  const { graph, fields } = state;
  const { key, type, attributes, container, definedBy, material, groups, propertySets } = readEntity(graph, id);
  const properties = new Map<string, Omit<Traced, "revision">>();
  const note = (property: Omit<Traced, "revision">): unknown => properties.set(JSON.stringify(property.path), property);
  // As in the entity's `properties`, its own values hide the type's.
  for (const origin of ["type", "occurrence"] as const) {
    for (const set of propertySets.filter((each) => each.origin === origin)) {
      for (const { name, value } of set.properties) note({ path: [set.name, name], value, via: set.key, origin });
    }
  }
  const listing = isPropertySet(graph, id) ? listingOf(graph.classOf(id))?.name : undefined;
  if (listing) for (const [name, value] of valuesOf(graph, [id])) note({ path: [nameOf(graph, id), name], value });

  const known = fields.get(key);
  const marks = known && "fields" in known ? known.fields : {};
  const newest = new Map<Path[number], number>();
  const revisions: [Path, number][] = [];
  for (const [text, [{ revision }]] of Object.entries(marks)) {
    const path: Path = JSON.parse(text);
    // A set may have the name of an attribute. A set's own properties are what its listing holds.
    const isProperty = properties.has(text) || (listing !== undefined && path.length === 2);
    if (!isProperty) revisions.push([path, revision]);
    const name = isProperty ? listing : path[0];
    if (name !== undefined) newest.set(name, Math.max(revision, newest.get(name) ?? born));
  }

  const own: Record<string, JsonValue> = { type, ...attributes, container, definedBy, material, groups };
  return [
    ...Object.entries(own)
      .filter(([name]) => name !== "OwnerHistory")
      .map(([name, value]) => ({ path: [name], value, revision: newest.get(name) ?? born })),
    ...traceTies(state, id, revisions),
    ...[...properties].map(([text, property]) => ({ ...property, revision: marks[text]?.[0].revision ?? born })),
  ];
}

/** A tie is listed while the entity has it, and after a commit took it away. */
function traceTies({ graph, imported, fields }: ModelState, id: number, marks: readonly [Path, number][]): Traced[] {
  const lost = marks.flatMap(([path]) => {
    const value = emptyTie(path);
    return value === undefined ? [] : [{ path, value }];
  });
  const byPath = new Map([...lost, ...readTies(graph, id)].map((tie) => [JSON.stringify(tie.path), tie]));
  // What it is tied to may have taken another GlobalId since.
  const newestKey = (_: string, value: unknown): unknown =>
    typeof value === "string" ? fields.keysOf(value).at(-1) : value;
  const asImported = new Set(readTies(imported, id).map((tie) => JSON.stringify(tie, newestKey)));
  return [...byPath.values()].flatMap((tie) => {
    const within = marks.filter(([path]) => tie.path.every((step, at) => step === path[at]));
    // Commits that version 0.1.0 stored have no such fields, and their work is not to be put down to the import.
    if (within.length === 0 && !asImported.has(JSON.stringify(tie))) return [];
    return [{ ...tie, revision: within.reduce((newest, [, revision]) => Math.max(newest, revision), 1) }];
  });
}
