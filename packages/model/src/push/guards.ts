import { say } from "#messages/conflicts";
import { problemError } from "#protocol";
import type { Graph } from "../graph.ts";
import { NONE } from "../merge/three-way.ts";
import { lengthUnit } from "../reading/length-unit.ts";
import type { Sides } from "./side.ts";

/** Tools round the length of a foot differently. */
const SAME_UNIT = 1e-5;

/** Refuses a file whose classes or numbers mean something else than the model's. */
export function requireCompatible(model: Graph, file: Graph): void {
  if (model.schema.name !== file.schema.name) {
    const detail = say("otherSchema", { file: file.schema.name, model: model.schema.name });
    throw problemError("incompatible-file", detail);
  }
  const [ours, theirs] = [lengthUnit(model), lengthUnit(file)];
  if (!ours || !theirs || Math.abs(ours.metres / theirs.metres - 1) < SAME_UNIT) return;
  const detail = say("otherLengthUnit", { file: theirs.name, model: ours.name });
  throw problemError("incompatible-file", detail);
}

export function refuseMassDelete({ base, file, head, missing }: Sides): void {
  if (missing.length < 2) return;
  const isDeleted = (id: number): boolean => base.twin(head, id) !== NONE && file.twin(head, id) === NONE;
  const products = head.all("IfcProduct");
  const elements = head.all("IfcElement");
  for (const [ids, noun] of [
    [elements, "elements"],
    [products, "products"],
  ] as const) {
    const deleted = ids.filter(isDeleted).length;
    if (deleted < 2 || deleted * 2 <= ids.length) continue;
    const cause = say("maybeOtherModel");
    const detail = say("massDelete", { deleted, n: ids.length, noun, Cause: cause });
    throw problemError("mass-delete", detail);
  }
}
