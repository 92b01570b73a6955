import type { JsonValue } from "#protocol";

export const MAP_ROOTS = ["attributes", "properties"] as const;
export type MapRoot = (typeof MAP_ROOTS)[number];
export const REFUSALS = "refusals";
/** A map in which each Yjs client id of the server is the key of its own first struct. */
export const MARKERS = "ifcsync";

export const isMapRoot = (root: string): root is MapRoot => MAP_ROOTS.some((each) => each === root);

/** What an open document must show of its entity. */
export interface EntityView extends Readonly<Record<MapRoot, ReadonlyMap<string, JsonValue>>> {
  /** By attribute. A text without a value is empty. */
  readonly texts: ReadonlyMap<string, string>;
}

/** A client's write to a key of a map. */
export interface MapWrite {
  readonly root: MapRoot;
  readonly key: string;
  /** Undefined removes the key. */
  readonly value: JsonValue | undefined;
}
