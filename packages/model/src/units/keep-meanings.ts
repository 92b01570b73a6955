import { atOnce, sameValue } from "#formats";
import { say } from "#messages/edits";
import { type Conflict, problemError } from "#protocol";
import type { IfcClass } from "#schema";
import { isSomeoneElse } from "../field-log.ts";
import type { Graph } from "../graph.ts";
import { globalIdOf, isA, typeName } from "../graphs/keyed-graph.ts";
import type { Draft } from "../ops/draft.ts";
import type { Author } from "../record.ts";
import { CONTENT_PREFIX, SettingKind, type SettingWrites } from "../settings.ts";
import type { ModelState } from "../state.ts";
import {
  checkTrims,
  convertValues,
  holdsSame,
  type MeasurePlace,
  measurePlaces,
  projectKindAt,
  Unconvertible,
} from "./convert.ts";
import { mayHaveOwnUnit, measureSlotsOf, ownUnitOf } from "./measures.ts";
import { isSameUnit, kindName, Units } from "./units.ts";

/** By kind, the last change of each of the project's units. */
const UNIT_CHANGES = new SettingKind<UnitChange>(`${CONTENT_PREFIX}units/`);
const UNIT_PARTS = [
  "IfcNamedUnit",
  "IfcDerivedUnit",
  "IfcDerivedUnitElement",
  "IfcMonetaryUnit",
  "IfcMeasureWithUnit",
  "IfcUnitAssignment",
];

/** A stored format: see docs/internals/storage.md. */
type UnitChange = { revision: number; user: string; session?: string; from: string; to: string };

/**
 * Where a draft changes a unit, converts the values that it did not write, or refuses it. What it wrote is in the new
 * units, or in those of `past` if it comes from there, and so is a value that is still as in `past`.
 * Returns the settings that put the change on record.
 */
export function keepMeanings(state: ModelState, draft: Draft, author: Author, past?: Graph): SettingWrites {
  const changesUnits = touchesUnits(draft);
  if (!changesUnits && !past) return {};
  const { graph } = draft;
  const before = new Units(draft.before);
  const restored = past && new Units(past);
  // Under the same units of the project, only a value that names its own unit can read differently.
  const inOtherUnits = changesUnits || (restored !== undefined && restored.kindsUnlike(before).length > 0);
  const written = writtenPlaces(draft, inOtherUnits ? undefined : mayHaveOwnUnit);
  const keyOf = ([id, { index }]: MeasurePlace): string => `${id} ${index}`;
  const isWritten = new Set(written.map(keyOf));
  try {
    if (changesUnits) {
      // The size of a foot is itself a value, so those come first.
      const isFactor = ([id, attribute]: MeasurePlace): boolean =>
        isA(graph, id, "IfcMeasureWithUnit") && isA(graph, ownUnitOf(graph, id, attribute) ?? 0, "IfcSIUnit");
      for (const factors of [true, false]) {
        const after = new Units(graph);
        const kinds = before.kindsUnlike(after);
        const places = measurePlaces(graph, factors ? [] : kinds, true);
        const changesUnit = (place: MeasurePlace): boolean => {
          const own = ownUnitOf(graph, ...place);
          if (own === undefined) return projectKindAt(graph, place, kinds) !== undefined;
          return !isSameUnit(before.of(own), after.of(own));
        };
        const from = (place: MeasurePlace): Units => {
          if (isFactor(place) !== factors || isWritten.has(keyOf(place))) return after;
          // A stored commit may have changed a unit without converting its values.
          return restored && holdsSame(restored.graph, graph, place) && changesUnit(place) ? restored : before;
        };
        atOnce(convertValues(draft, places, from, after));
      }
    }
    const after = new Units(graph);
    if (restored) atOnce(convertValues(draft, written, () => restored, after));
    checkTrims(before, after, draft.before, restored);
    const { user, session } = author;
    const mark = { revision: state.revision + 1, user, ...(session !== undefined && { session }) };
    const change = (kind: string): UnitChange => ({
      ...mark,
      from: before.ofKind(kind).name,
      to: after.ofKind(kind).name,
    });
    const changed = before.kindsUnlike(after).filter((kind) => before.assigned.has(kind));
    return UNIT_CHANGES.writeAll(changed.map((kind) => [kind, change(kind)]));
  } catch (error) {
    if (!(error instanceof Unconvertible)) throw error;
    const [instance, { name }] = error.place;
    const message = say("unitMustStay", {
      name,
      entity: draft.label(instance),
      From: error.from.name,
      To: error.to.name,
    });
    const globalId = globalIdOf(graph, instance);
    const findings = [{ severity: "error", kind: "schema", rule: "Unit.Change", instance, globalId, message } as const];
    throw problemError("incompatible-unit", message, { findings });
  }
}

/** The values of a draft whose author, at `base`, had not seen that someone else changed their unit. */
export function unitConflicts(state: ModelState, draft: Draft, base: number, author: Author): Conflict[] {
  const changes = UNIT_CHANGES.list(state.settings);
  const unseen = [...changes].filter(([, change]) => change.revision > base && isSomeoneElse(change, author));
  const { graph } = draft;
  return unseen.flatMap(([kind, { user, revision, from, to }]): Conflict[] => {
    const place = writtenPlaces(draft).find((each) => projectKindAt(graph, each, [kind]));
    const { project } = new Units(graph);
    if (!place || project === undefined) return [];
    const message = say("unitChanged", {
      user,
      kind: kindName(kind),
      From: from,
      To: to,
      revision,
      name: place[1].name,
      entity: draft.label(place[0]),
    });
    const entity = { key: graph.keyOf(project), globalId: globalIdOf(graph, project), type: typeName(graph, project) };
    return [{ ...entity, path: ["UnitsInContext"], theirs: to, yours: from, user, revision, message }];
  });
}

function touchesUnits({ before, graph }: Draft): boolean {
  for (const id of graph.entries.keys()) {
    const ifcClass = before.classOf(id) ?? graph.classOf(id);
    const units = ifcClass?.rooted && ifcClass.attribute("UnitsInContext");
    if (units && !sameValue(before.attribute(id, units.index), graph.attribute(id, units.index))) return true;
    // A unit that is new or gone counts through what refers to it.
    if (before.has(id) && graph.has(id) && UNIT_PARTS.some((name) => ifcClass?.isA(name))) return true;
  }
  return false;
}

/** The measures to which a draft gave a value, or a unit of their own. A copy is compared with its original. */
function writtenPlaces({ before, graph, origins }: Draft, among?: (ifcClass: IfcClass) => boolean): MeasurePlace[] {
  const places: MeasurePlace[] = [];
  for (const id of graph.entries.keys()) {
    const ifcClass = graph.classOf(id);
    if (!ifcClass || among?.(ifcClass) === false) continue;
    const old = origins.get(id) ?? id;
    for (const { attribute } of measureSlotsOf(ifcClass)) {
      const index = before.classOf(old)?.attribute(attribute.name)?.index;
      const isKept =
        index !== undefined &&
        sameValue(before.attribute(old, index), graph.attribute(id, attribute.index)) &&
        ownUnitOf(before, old, attribute) === ownUnitOf(graph, id, attribute);
      if (!isKept) places.push([id, attribute]);
    }
  }
  return places;
}
