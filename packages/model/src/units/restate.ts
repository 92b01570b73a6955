import { mapRefs, Ref, type Steps } from "#formats";
import { say } from "#messages/edits";
import { type ConvertedUnit, problemError } from "#protocol";
import type { Graph } from "../graph.ts";
import { writesOf } from "../graphs/writes.ts";
import { Draft } from "../ops/draft.ts";
import { sweep } from "../ops/sweep.ts";
import type { ModelState } from "../state.ts";
import { checkTrims, convertValues, GEOMETRIC, measurePlaces, Unconvertible } from "./convert.ts";
import { CURRENCY, isSameUnit, kindName, SI, Units } from "./units.ts";

export interface Restated {
  readonly state: ModelState;
  readonly converted: readonly ConvertedUnit[];
}

/** The kinds for which `file` brings the first unit. */
export function newKinds(file: Units, base: Units, model: Units): string[] {
  return file.kindsUnlike(model).filter((kind) => !base.assigned.has(kind) && !model.assigned.has(kind));
}

/** Geometry that lost its unit may be in metres and radians, so the model's unit is no safe label for it. */
export function requireGeometricUnits(file: Units, base: Units, model: Units): void {
  for (const kind of GEOMETRIC) {
    const unit = model.ofKind(kind);
    if (file.assigned.has(kind) || !base.assigned.has(kind) || isSameUnit(SI, unit)) continue;
    const detail = say("unitMissing", { kind: kindName(kind), Unit: unit.name });
    throw problemError("incompatible-file", detail);
  }
}

/** A pushed file or its base as it reads in the model's units, but for the kinds in `except`. */
export function* restate(state: ModelState, model: Units, except: readonly string[], noun: string): Steps<Restated> {
  const own = new Units(state.graph);
  const isFirstCurrency = (kind: string): boolean => kind === CURRENCY && !model.assigned.has(kind);
  const kinds = own.kindsUnlike(model).filter((kind) => !except.includes(kind) && !isFirstCurrency(kind));
  if (kinds.length === 0 || own.project === undefined) return { state, converted: [] };

  // Only resources are made, and those need no GlobalId.
  const draft = new Draft(state.graph, (count) => new Uint8Array(count));
  const assignment = own.assignment ?? draft.create("IfcUnitAssignment", { Units: [] });
  draft.set(own.project, draft.attributeOf(own.project, "UnitsInContext").index, new Ref(assignment));
  const members = draft.attributeOf(assignment, "Units");
  const copies = new Map<number, number>();
  for (const kind of kinds) {
    const [old, wanted] = [own.assigned.get(kind), model.assigned.get(kind)];
    if (wanted !== undefined) draft.addMember(assignment, members, copyInto(draft, model.graph, wanted, copies));
    if (old !== undefined) draft.removeMember(assignment, members, old);
  }
  if (draft.graph.memberCount(assignment, members.index) === 0) {
    draft.set(own.project, draft.attributeOf(own.project, "UnitsInContext").index, null);
  }
  sweep(draft, true);
  try {
    const wanted = new Units(draft.graph);
    yield* convertValues(draft, measurePlaces(draft.graph, kinds, false), () => own, wanted);
    checkTrims(own, wanted, state.graph);
  } catch (error) {
    if (!(error instanceof Unconvertible)) throw error;
    const [id, { name }] = error.place;
    const detail = say("unitDiffers", {
      Source: noun,
      name,
      entity: draft.label(id),
      From: error.from.name,
      To: error.to.name,
    });
    throw problemError("incompatible-file", detail);
  }
  const restated = state.fork();
  const nothing = { documents: [], changes: [], echoes: [], refresh: [], conflicts: [] };
  const author = { user: "", application: "" };
  restated.apply({ ...nothing, revision: state.revision + 1, author, time: "", writes: writesOf(draft.graph) });
  const converted = kinds
    .filter((kind) => own.assigned.has(kind))
    .map((kind) => ({
      kind: kindName(kind),
      file: own.ofKind(kind).name,
      model: model.ofKind(kind).name,
    }));
  return { state: restated, converted };
}

function copyInto(draft: Draft, from: Graph, original: number, copies: Map<number, number>): number {
  const known = copies.get(original);
  if (known !== undefined) return known;
  const keyword = from.keywordOf(original);
  if (keyword === undefined) return 0;
  // Its number is taken first, which ends a cycle.
  const id = draft.graph.nextId;
  draft.graph.put(id, keyword, [], undefined);
  copies.set(original, id);
  const args = from.args(original).map((value) => mapRefs(value, (part) => copyInto(draft, from, part, copies)));
  draft.graph.put(id, keyword, args, undefined);
  return id;
}
