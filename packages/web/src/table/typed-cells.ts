import type { Cell, TableUnits } from "#protocol";

/** A value that the user gave a cell, and that the table's rows do not hold yet. */
export interface TypedCell {
  readonly key: string;
  readonly column: string;
  readonly value: Cell;
}

/** The cells of one action, such as a paste. */
export interface CellBatch {
  readonly cells: readonly TypedCell[];
  readonly units: TableUnits;
  /** The revision that the user was looking at. */
  readonly base: number;
  /** Why they were not written. Without it they wait to be sent. */
  readonly reason?: string;
}

const nameOf = (modelId: string, user: string): string => `ifcsync.typed-cells-1.${modelId}.${user}`;

/** What this tab held when the model was last open in it. A browser may forbid storage. */
export function readBatches(modelId: string, user: string): CellBatch[] {
  try {
    return JSON.parse(sessionStorage.getItem(nameOf(modelId, user)) ?? "[]");
  } catch {
    return [];
  }
}

/** Where there is no room, the cells last as long as the page, which warns before it closes. */
export function storeBatches(modelId: string, user: string, batches: readonly CellBatch[]): void {
  try {
    sessionStorage.removeItem(nameOf(modelId, user));
    if (batches.length > 0) sessionStorage.setItem(nameOf(modelId, user), JSON.stringify(batches));
  } catch {}
}
