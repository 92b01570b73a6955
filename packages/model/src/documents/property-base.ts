import { digest } from "lib0/hash/sha256";
import * as Y from "yjs";
import { PROPERTY_MAP } from "#protocol";
import type { KeyedGraph } from "../graphs/keyed-graph.ts";
import { flatProperties } from "./properties.ts";

/** Above every id that `clientIdOf` gives. */
const FIRST_BASE_CLIENT = 2 ** 49;
const HASH_BYTES = 6;

export const isBaseClient = (client: number): boolean => client >= FIRST_BASE_CLIENT;

/** What the map `properties` should hold. */
export const spellProperties = (graph: KeyedGraph, id: number): Map<string, string> =>
  new Map(Array.from(flatProperties(graph, id), ([key, value]) => [key, JSON.stringify(value)]));

/**
 * The update that fills the map `properties`. Until a client writes there it is not stored, and follows the graph, so
 * a change of a type or a shared set logs nothing for the documents of its elements. Edits point into it by position.
 * Its client id is a hash of its content, so an edit of an earlier base points at nothing, and never at another key.
 */
export function propertyBase(graph: KeyedGraph, id: number): Uint8Array {
  const properties = spellProperties(graph, id);
  const hash = digest(new TextEncoder().encode(JSON.stringify([...properties])));
  const doc = new Y.Doc({ guid: "properties" });
  doc.clientID = FIRST_BASE_CLIENT + hash.subarray(0, HASH_BYTES).reduce((sum, byte) => sum * 256 + byte, 0);
  const map = doc.getMap(PROPERTY_MAP);
  doc.transact(() => {
    for (const [key, json] of properties) map.set(key, json);
  });
  return Y.encodeStateAsUpdate(doc);
}
