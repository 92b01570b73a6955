import type { Steps } from "#formats";
import type { PlacedElement, StoreyLevel } from "#protocol";
import { isA, type KeyedGraph } from "../graphs/keyed-graph.ts";
import type { CommitResult } from "../record.ts";
import type { ModelState } from "../state.ts";
import { ContentHashes } from "./content-hashes.ts";
import { type Georeference, georeferenceOf } from "./georeference.ts";
import { storeyLevels } from "./levels.ts";
import { placeElements, shapingUnits } from "./placed-elements.ts";
import { instancesOf } from "./products.ts";
import { reachOf } from "./reshaped.ts";

/** What one commit did to the placed elements. Take `removed` first, since a key may be given to another element. */
export interface PlacedChange {
  readonly revision: number;
  readonly user: string;
  readonly time: string;
  /** Those that are new, or differ in anything. */
  readonly elements: PlacedElement[];
  /** The keys that went, the old keys of `rekeyed` among them. */
  readonly removed: string[];
  /** Elements that took another GlobalId. */
  readonly rekeyed: { readonly from: string; readonly to: string }[];
  /** Only if they changed. */
  readonly storeys?: StoreyLevel[];
  readonly georeference?: Georeference;
}

const same = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);

/** For the commit that follows `state`, which it does not apply. `hashes` are of the state, and afterwards of the commit. */
export function* placedChange(
  state: ModelState,
  result: CommitResult,
  hashes = new ContentHashes(),
): Steps<PlacedChange> {
  const { after: edited, touched } = state.transitionOf(result);
  const [before, after] = [state.currentGraph, edited as KeyedGraph];
  const sides = [yield* reachOf(before, touched), yield* reachOf(after, touched)];
  const resources = sides.flatMap((side) => [...side.resources]);
  const units = shapingUnits(before);
  const inOtherUnits =
    !same(units, shapingUnits(after)) || units.some((id) => sides.some((side) => side.resources.has(id)));
  const ids = new Set(sides.flatMap((side) => [...side.entities]));
  if (inOtherUnits) for (const id of instancesOf(after, "IfcProduct")) ids.add(id);
  const was = yield* placeElements(before, ids, hashes);
  hashes.forget(resources);
  const is = yield* placeElements(after, ids, hashes);
  const change = { revision: result.revision, user: result.author.user, time: result.time };
  const gone = [...was].filter(([id, { key }]) => is.get(id)?.key !== key);
  return {
    ...change,
    elements: [...is].filter(([id, element]) => !same(element, was.get(id))).map(([, element]) => element),
    removed: gone.map(([, { key }]) => key),
    rekeyed: gone.filter(([id]) => is.has(id)).map(([id, { key }]) => ({ from: key, to: after.keyOf(id) })),
    ...changedFrames(before, after, touched.keys()),
  };
}

/** Reading the storeys costs more than a rename does, and no level or georeference is read from these classes. */
const FRAMELESS = ["IfcElement", "IfcOwnerHistory"];

function changedFrames(
  before: KeyedGraph,
  after: KeyedGraph,
  touched: Iterable<number>,
): Pick<PlacedChange, "storeys" | "georeference"> {
  const isFrameless = (id: number): boolean =>
    [before, after].every((graph) => !graph.has(id) || FRAMELESS.some((type) => isA(graph, id, type)));
  if ([...touched].every(isFrameless)) return {};
  const [storeys, georeference] = [storeyLevels(after), georeferenceOf(after)];
  return {
    ...(!same(storeys, storeyLevels(before)) && { storeys }),
    ...(!same(georeference, georeferenceOf(before)) && { georeference }),
  };
}
