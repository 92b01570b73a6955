import { Enum, type Steps } from "#formats";
import type { PlacedElement, StoreyLevel } from "#protocol";
import type { Graph } from "../graph.ts";
import { attributeValue, type KeyedGraph } from "../graphs/keyed-graph.ts";
import { hashNumber, hashText, mix, pool } from "../push/hashing.ts";
import { lengthUnit } from "../reading/length-unit.ts";
import { referredBy } from "../reading/relations.ts";
import type { ModelState } from "../state.ts";
import { ContentHashes, CYCLIC } from "./content-hashes.ts";
import { type Georeference, georeferenceOf } from "./georeference.ts";
import { storeyLevels } from "./levels.ts";
import { instancesOf, shapedProducts } from "./products.ts";
import { matrixOf, type Recipe, recipeOf } from "./recipe.ts";

/** Raise it when the same recipe is written as another file, since meshes are stored under these hashes. */
const SHAPE_VERSION = 1;
/** The shape of an element whose geometry refers to itself. It is in no shape file. */
export const CYCLIC_SHAPE = "0".repeat(14);

export interface PlacedModel {
  readonly revision: number;
  readonly elements: PlacedElement[];
  readonly storeys: StoreyLevel[];
  readonly georeference: Georeference;
}

/** The state must not change between the steps. */
export function* placeModel(state: ModelState, hashes = new ContentHashes()): Steps<PlacedModel> {
  yield* state.indexClasses();
  const { currentGraph: graph, revision } = state;
  const elements = [...(yield* placeElements(graph, instancesOf(graph, "IfcProduct"), hashes)).values()];
  return { revision, elements, storeys: storeyLevels(graph), georeference: georeferenceOf(graph) };
}

/** Those of some instances that are products with a body, by instance number. */
export function* placeElements(
  graph: KeyedGraph,
  ids: Iterable<number>,
  hashes = new ContentHashes(),
): Steps<Map<number, PlacedElement>> {
  const placed = new Map<number, PlacedElement>();
  const metres = lengthUnit(graph)?.metres ?? 1;
  let seed = mix(SHAPE_VERSION, hashText(graph.schema.name));
  for (const unit of shapingUnits(graph)) seed = pool(seed, Math.abs(yield* hashes.of(graph, unit)));
  for (const id of ids) {
    for (const { key, type, kind } of shapedProducts(graph, [id])) {
      const recipe = recipeOf(graph, id, metres);
      const shape = yield* shapeOf(graph, recipe, seed, hashes);
      placed.set(id, { key, type, kind, shape, matrix: matrixOf(recipe.frame, metres) });
    }
    yield;
  }
  hashes.release();
  return placed;
}

/** The project's units of length and of angle. */
export function shapingUnits(graph: Graph): number[] {
  return [...instancesOf(graph, "IfcProject")]
    .flatMap((project) => referredBy(graph, project, "UnitsInContext"))
    .flatMap((assignment) => referredBy(graph, assignment, "Units"))
    .filter((unit) => {
      const type = attributeValue(graph, unit, "UnitType");
      return type instanceof Enum && (type.name === "LENGTHUNIT" || type.name === "PLANEANGLEUNIT");
    });
}

function* shapeOf(graph: Graph, recipe: Recipe, seed: number, hashes: ContentHashes): Steps<string> {
  let cyclic = false;
  function* hashAll(ids: readonly (number | undefined)[]): Steps<number> {
    let all = 0;
    for (const id of ids) {
      const hash = id === undefined ? 0 : yield* hashes.of(graph, id);
      cyclic ||= hash === CYCLIC;
      all = mix(all, hash);
    }
    return all;
  }
  let cuts = 0;
  for (const { bodies, placement, frame } of recipe.openings) {
    const numbers = frame ? [...frame.origin, ...frame.x, ...frame.z] : [];
    cuts = pool(cuts, numbers.map(hashNumber).reduce(mix, yield* hashAll([placement, ...bodies])));
  }
  const own = yield* hashAll([recipe.placement, recipe.material, ...recipe.bodies]);
  return cyclic ? CYCLIC_SHAPE : mix(mix(seed, own), cuts).toString(16).padStart(CYCLIC_SHAPE.length, "0");
}
