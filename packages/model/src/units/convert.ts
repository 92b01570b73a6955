import { eachInSteps, type Steps, sameValue } from "#formats";
import { say } from "#messages/edits";
import type { Attribute } from "#schema";
import type { Graph } from "../graph.ts";
import { isA } from "../graphs/keyed-graph.ts";
import type { Draft } from "../ops/draft.ts";
import { mapMeasures, mayHaveOwnUnit, measureSlotsOf, ownUnitOf } from "./measures.ts";
import { isSameUnit, SI, type Unit, type Units } from "./units.ts";

/** Geometry also holds these in numbers that do not say so, such as the parameters that trim a curve. */
export const GEOMETRIC = ["LENGTHUNIT", "PLANEANGLEUNIT"];
/** Their values may be in a unit that another instance names. */
const UNIT_ELSEWHERE = ["IfcTableRow", "IfcTimeSeriesValue", "IfcIrregularTimeSeriesValue"];

export type MeasurePlace = readonly [id: number, attribute: Attribute];

/** A value whose meaning cannot be kept. */
export class Unconvertible extends Error {
  constructor(
    readonly place: MeasurePlace,
    readonly from: Unit,
    readonly to: Unit,
  ) {
    super(say("notConvertible", { from: from.name, to: to.name }));
  }
}

/** The first unit of a kind is a label for the values that had none. */
const keepsNumbers = (old: Unit, now: Unit): boolean => old === SI || isSameUnit(old, now);

/** Every attribute that may hold a value of one of `kinds`, or with `ownUnits` a value that names its unit. */
export function* measurePlaces(graph: Graph, kinds: readonly string[], ownUnits: boolean): Iterable<MeasurePlace> {
  for (const ifcClass of graph.schema.classes) {
    const all = ownUnits && mayHaveOwnUnit(ifcClass);
    const slots = measureSlotsOf(ifcClass).filter((slot) => all || kinds.some((kind) => slot.kinds.has(kind)));
    if (slots.length === 0) continue;
    for (const id of [...graph.idsOf(ifcClass)]) {
      if (graph.classOf(id) === ifcClass) for (const { attribute } of slots) yield [id, attribute];
    }
  }
}

/** Whether the value here is in the project's unit of one of `kinds`, and which. */
export function projectKindAt(
  graph: Graph,
  [id, attribute]: MeasurePlace,
  kinds: readonly string[],
): string | undefined {
  let found: string | undefined;
  mapMeasures(graph, graph.attribute(id, attribute.index), attribute.type, (number, kind) => {
    if (kind !== undefined && kinds.includes(kind)) found = kind;
    return number;
  });
  return found !== undefined && ownUnitOf(graph, id, attribute) === undefined ? found : undefined;
}

/**
 * Rewrites the values at `places`, so that under `to` they mean what they did under the units that `from` gives for
 * each. Throws `Unconvertible`.
 */
export function convertValues(
  draft: Draft,
  places: Iterable<MeasurePlace>,
  from: (place: MeasurePlace) => Units,
  to: Units,
): Steps {
  const { graph } = draft;
  return eachInSteps(places, (place) => {
    const [id, attribute] = place;
    const units = from(place);
    if (units === to) return;
    const own = ownUnitOf(graph, id, attribute);
    if (own !== undefined && !units.graph.has(own)) return;
    const value = graph.attribute(id, attribute.index);
    const converted = mapMeasures(graph, value, attribute.type, (number, kind = "", whole) => {
      const [old, now] = [units, to].map((each) => (own === undefined ? each.ofKind(kind) : each.of(own)));
      if (keepsNumbers(old, now)) return number;
      const result = Number(((number * old.factor + (old.offset - now.offset)) / now.factor).toPrecision(15));
      if (result === number && old.basis === now.basis) return number;
      const isBound =
        own === undefined && (GEOMETRIC.includes(kind) || UNIT_ELSEWHERE.some((name) => isA(graph, id, name)));
      if (isBound || whole || old.basis !== now.basis || !Number.isFinite(result)) {
        throw new Unconvertible(place, old, now);
      }
      return result;
    });
    if (converted !== value) draft.set(id, attribute.index, converted);
  });
}

/** Refuses a change of the angle unit under a curve that is trimmed by angles, unless `past` has it so in the new unit. */
export function checkTrims(from: Units, to: Units, graph: Graph, past?: Units): void {
  const [old, now] = [from.ofKind("PLANEANGLEUNIT"), to.ofKind("PLANEANGLEUNIT")];
  const curves = graph.schema.findClass("IfcTrimmedCurve");
  const trim = curves?.attribute("Trim1");
  if (!curves || !trim || keepsNumbers(old, now)) return;
  const restored = past && keepsNumbers(past.ofKind("PLANEANGLEUNIT"), now) ? past.graph : undefined;
  for (const id of graph.idsOf(curves)) {
    if (!restored || !holdsSame(restored, graph, [id, trim])) throw new Unconvertible([id, trim], old, now);
  }
}

/** Whether two revisions have the same value at a place, under the same unit of its own if any. */
export function holdsSame(past: Graph, graph: Graph, [id, attribute]: MeasurePlace): boolean {
  const index = past.classOf(id)?.attribute(attribute.name)?.index;
  return (
    index !== undefined &&
    sameValue(past.attribute(id, index), graph.attribute(id, attribute.index)) &&
    ownUnitOf(past, id, attribute) === ownUnitOf(graph, id, attribute)
  );
}
