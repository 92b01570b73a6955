import type { CellEdits, CellEditsRequest, SheetCommit, SheetReport } from "#protocol";
import { opsForCells } from "#query";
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

export function cellEdits({ model }: Target, request: CellEditsRequest): CellEdits {
  return opsForCells(model.state, request);
}
