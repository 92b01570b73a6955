import type { Entity, JsonValue } from "#protocol";
import type { Graph } from "../graph.ts";
import { isA, type KeyedGraph, targetOf, textOf, typeName } from "../graphs/keyed-graph.ts";
import {
  ADHERING,
  AGGREGATION,
  APPROVING,
  ASSIGNMENTS,
  CLASSIFYING,
  CONSTRAINING,
  DOCUMENTING,
  FILLING,
  isSpatial,
  LIBRARIES,
  NESTING,
  PORTS,
  PROJECTING,
  REFERENCING,
  type RelationshipKind,
  referredBy,
  type Tie,
  tiesOf,
  typeOf,
  VOIDING,
} from "./relations.ts";

export const HOSTING = [VOIDING, PROJECTING, ADHERING];
const COMPOSING = [AGGREGATION, NESTING, PORTS];

const tiesAlong = (graph: Graph, id: number, kinds: readonly RelationshipKind[]): Tie[] =>
  kinds.flatMap((kind) => tiesOf(graph, id, kind));

export const openingOf = (graph: Graph, id: number): Tie | undefined => tiesOf(graph, id, FILLING).at(0);

/** The wall of an opening, and of the door in that opening. */
export function hostOf(graph: Graph, id: number): Tie | undefined {
  return tiesAlong(graph, openingOf(graph, id)?.target ?? id, HOSTING).at(0);
}

/** What a storey or a space is a part of is its container. */
const wholeOf = (graph: Graph, id: number): Tie | undefined =>
  isSpatial(graph, id) ? undefined : tiesAlong(graph, id, COMPOSING).at(0);

/** Fields that hold the key of one other entity. */
export const KEY_FIELDS = Object.entries({ host: hostOf, opening: openingOf, partOf: wholeOf });

/** Fields that hold the keys of any number of entities. */
export const KEY_LIST_FIELDS = Object.entries({ assignedTo: ASSIGNMENTS, referencedIn: [REFERENCING] }).map(
  ([name, kinds]) => [name, (graph: Graph, id: number): Tie[] => tiesAlong(graph, id, kinds)] as const,
);

/** Fields that hold any number of resources, each by its title. */
export const TITLE_FIELDS: ReadonlyMap<string, RelationshipKind> = new Map(
  Object.entries({ documents: DOCUMENTING, libraries: LIBRARIES, constraints: CONSTRAINING, approvals: APPROVING }),
);

export const CLASSIFICATIONS = "classifications";

export const ASSOCIATIONS = [CLASSIFYING, ...TITLE_FIELDS.values()];

/** The relationships behind all these fields. */
export const TIE_LINKS = [...ASSOCIATIONS, ...HOSTING, FILLING, ...COMPOSING, ...ASSIGNMENTS, REFERENCING];

/** IFC2X3 has the second name. */
export const CODE_ATTRIBUTES = ["Identification", "ItemReference"];

const firstText = (graph: Graph, id: number, attributes: readonly string[]): string | undefined =>
  attributes.map((name) => textOf(graph, id, name)).find(Boolean);

export const titleOf = (graph: KeyedGraph, id: number): string =>
  firstText(graph, id, ["Name", "Location", ...CODE_ATTRIBUTES, "Identifier"]) ?? typeName(graph, id);

export interface Classification extends Tie {
  readonly code: string;
}

/** By the name of their system, which is empty where the file gives none. Its own hide its type's of the same system. */
export function classificationsOf(graph: KeyedGraph, id: number): Map<string, Classification[]> {
  const type = typeOf(graph, id);
  return new Map([...(type ? ownClassificationsOf(graph, type.target) : []), ...ownClassificationsOf(graph, id)]);
}

export function ownClassificationsOf(graph: KeyedGraph, id: number): Map<string, Classification[]> {
  const systems = new Map<string, Classification[]>();
  for (const tie of tiesOf(graph, id, CLASSIFYING)) {
    const system = systemOf(graph, tie.target);
    const codes = systems.get(system) ?? [];
    codes.push({ ...tie, code: codeOf(graph, tie.target) });
    systems.set(system, codes);
  }
  return systems;
}

export function readClassifications(graph: KeyedGraph, id: number): Entity["classifications"] {
  return [...classificationsOf(graph, id)].flatMap(([system, all]) =>
    [...new Map(all.map(({ target, code }) => [target, code]))].map(([target, code]) => ({
      system,
      code,
      name: textOf(graph, target, "Name") ?? null,
    })),
  );
}

/** How one system's codes read in a field: null, a code, or several in order. */
export function codesOf(classifications: readonly Classification[] = []): string | string[] | null {
  const codes = [...new Set(classifications.map(({ code }) => code))].sort();
  return codes.length > 1 ? codes : (codes[0] ?? null);
}

export function codeOf(graph: KeyedGraph, id: number): string {
  const facets = referredBy(graph, id, "NotationFacets").flatMap((each) => textOf(graph, each, "NotationValue") ?? []);
  return firstText(graph, id, CODE_ATTRIBUTES) ?? (facets.sort().join(" ") || titleOf(graph, id));
}

/** From IFC4 on, a reference may lead to its system through broader ones. */
export function systemOf(graph: Graph, reference: number): string {
  const chain = new Set([reference]);
  for (const id of chain) {
    if (isA(graph, id, "IfcClassification")) return textOf(graph, id, "Name") ?? "";
    chain.add(targetOf(graph, id, "ReferencedSource") ?? id);
  }
  return "";
}

/** Each of these fields that holds anything, with its path. */
export function readTies(graph: KeyedGraph, id: number): { path: string[]; value: JsonValue }[] {
  const keyOf = (tie?: Tie): JsonValue => (tie ? graph.keyOf(tie.target) : null);
  return [
    ...[...classificationsOf(graph, id)].map(([system, all]) => ({
      path: [CLASSIFICATIONS, system],
      value: codesOf(all),
    })),
    ...[...TITLE_FIELDS].map(([name, kind]) => ({
      path: [name],
      value: tiesOf(graph, id, kind).map(({ target }) => titleOf(graph, target)),
    })),
    ...KEY_FIELDS.map(([name, read]) => ({ path: [name], value: keyOf(read(graph, id)) })),
    ...KEY_LIST_FIELDS.map(([name, read]) => ({ path: [name], value: read(graph, id).map(keyOf) })),
  ].filter(({ value }) => (Array.isArray(value) ? value.length > 0 : value !== null));
}

/** What a field of these reads as once it holds nothing. Undefined for the path of any other field. */
export function emptyTie([name, ...rest]: readonly (string | number)[]): JsonValue | undefined {
  if (name === CLASSIFICATIONS) return rest.length === 1 ? null : undefined;
  if (rest.length > 0) return undefined;
  if (KEY_FIELDS.some(([field]) => field === name)) return null;
  return [...TITLE_FIELDS, ...KEY_LIST_FIELDS].some(([field]) => field === name) ? [] : undefined;
}
