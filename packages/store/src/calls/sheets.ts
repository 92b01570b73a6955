import type { Author } from "#model";
import type { CellEdits, CellEditsRequest, SheetCommit, SheetReport } from "#protocol";
import { opsForCells } from "#query";
import { contextOf } from "../commits/batch.ts";
import { handBack, type SheetRequest } from "../sheets/hand-back.ts";
import type { Target } from "./target.ts";

/** With an id it lands once, however many nodes it is sent to. */
export function pushSheet(
  { host, model }: Target,
  bytes: Uint8Array,
  request: SheetRequest & { readonly id: string },
): Promise<SheetCommit | SheetReport> {
  return handBack(host, model, bytes, request);
}

export function cellEdits(
  { host: { environment }, model }: Target,
  request: CellEditsRequest,
  author?: Author,
): CellEdits {
  const { state } = model;
  const context = author && contextOf(state, author, environment.clock(), environment, model.rightsOf(author));
  return opsForCells(state, request, context);
}
