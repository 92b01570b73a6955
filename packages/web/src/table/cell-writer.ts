import { computed, type ReadonlySignal, type Signal, signal } from "@preact/signals";
import { EditError } from "#client";
import { type CellEdits, ProblemError } from "#protocol";
import { api, modelPath } from "../app/api.ts";
import { reasonOf } from "../inspector/refusals/refusal-note.tsx";
import { outboxOf } from "../offline/open-client.ts";
import type { UnsavedEdit } from "../offline/unsaved-edit.ts";
import { englishOf } from "../ui/states.tsx";
import type { Workspace } from "../workspace/workspace.ts";
import { type CellBatch, readBatches, storeBatches, type TypedCell } from "./typed-cells.ts";

/**
 * `waiting` for the server to read its values, `sent` to the client, `landed` before the rows show it, `bad` for a value
 * that cannot be written, and `refused` as a commit, which the outbox then keeps.
 */
type Stage = "waiting" | "sent" | "landed" | "bad" | "refused";

export interface Batch extends CellBatch {
  readonly stage: Stage;
  readonly revision?: number;
  readonly editId?: string;
}

export interface ShownCell {
  readonly cell: TypedCell;
  readonly batch: Batch;
}

export const cellId = (key: string, column: string): string => `${key} ${column}`;

const RETRY_MS = 3000;

/** Turns typed cells into commits, one for each action and in their order, and keeps what could not be written. */
export class CellWriter {
  readonly batches: Signal<readonly Batch[]>;
  /** By `cellId`, the last that was typed. */
  readonly shown: ReadonlySignal<ReadonlyMap<string, ShownCell>> = computed(() => {
    const all = this.batches.value.flatMap((batch) => batch.cells.map((cell) => ({ cell, batch })));
    return new Map(all.map((each) => [cellId(each.cell.key, each.cell.column), each]));
  });
  /** The server could not be reached for the cells that wait. */
  readonly isStalled: Signal<boolean> = signal(false);
  private isSending = false;
  private isClosed = false;
  private nextTry?: ReturnType<typeof setTimeout>;
  private readonly subscriptions: (() => void)[];

  constructor(private readonly workspace: Workspace) {
    const { client, connection } = workspace;
    const stored = readBatches(client.modelId, client.user);
    this.batches = signal(stored.map((batch) => ({ ...batch, stage: batch.reason ? "bad" : "waiting" })));
    this.subscriptions = [
      this.batches.subscribe((batches) => {
        const own = batches.filter(({ stage }) => stage === "waiting" || stage === "bad");
        storeBatches(client.modelId, client.user, own);
      }),
      connection.subscribe(() => void this.send()),
      outboxOf(client).unsaved.subscribe(() =>
        this.drop((batch) => batch.stage === "refused" && !this.refusalOf(batch)),
      ),
    ];
  }

  write(batch: CellBatch): void {
    this.discardBad(batch.cells);
    this.batches.value = [...this.batches.peek(), { ...batch, reason: undefined, stage: "waiting" }];
    void this.send();
  }

  /** Forgets the bad values of these cells. */
  private discardBad(cells: readonly TypedCell[]): void {
    const ids = new Set(cells.map(({ key, column }) => cellId(key, column)));
    this.batches.value = this.batches.peek().flatMap((batch) => {
      if (batch.stage !== "bad") return batch;
      const rest = batch.cells.filter(({ key, column }) => !ids.has(cellId(key, column)));
      return rest.length > 0 ? { ...batch, cells: rest } : [];
    });
  }

  /** Takes back the last action if the client, which undoes all others, has not got it yet. */
  cancelLast(): boolean {
    const last = this.batches.peek().findLast(({ stage }) => stage === "waiting");
    this.drop((batch) => batch === last);
    return last !== undefined;
  }

  drop(isDone: (batch: Batch) => boolean): void {
    const batches = this.batches.peek();
    if (batches.some(isDone)) this.batches.value = batches.filter((batch) => !isDone(batch));
  }

  refusalOf({ editId }: Batch): UnsavedEdit | undefined {
    const unsaved = outboxOf(this.workspace.client).unsaved.peek();
    return unsaved.find(({ edit }) => edit.id === editId);
  }

  /** Sends the bad cells again, as one commit for each system of units. */
  retryBad(): void {
    const bad = this.batches.peek().filter(({ stage }) => stage === "bad");
    for (const units of new Set(bad.map((batch) => batch.units))) {
      const same = bad.filter((batch) => batch.units === units);
      const base = same.reduce((oldest, batch) => Math.min(oldest, batch.base), same[0].base);
      this.write({ cells: same.flatMap(({ cells }) => cells), units, base });
    }
  }

  close(): void {
    this.isClosed = true;
    clearTimeout(this.nextTry);
    for (const end of this.subscriptions) end();
  }

  private replace(old: Batch, batches: Batch | Batch[]): void {
    this.batches.value = this.batches.peek().flatMap((batch) => (batch === old ? batches : batch));
  }

  private async send(): Promise<void> {
    const batch = this.batches.peek().find(({ stage }) => stage === "waiting");
    if (!batch || this.isSending || this.isClosed) return;
    clearTimeout(this.nextTry);
    this.isSending = true;
    // The server compares the values with the model's, which must hold this user's earlier edits by then.
    await this.workspace.client.settled();
    const cells = batch.cells.map((cell, index) => ({ ...cell, cell: String(index) }));
    const path = `${modelPath(this.workspace.model)}/cell-edits`;
    let isStalled = false;
    try {
      const edits = await api<CellEdits>("POST", path, {
        query: { branch: this.workspace.branch },
        body: { units: batch.units, cells },
      });
      if (!this.isClosed && this.batches.peek().includes(batch)) this.commit(batch, edits);
    } catch (error) {
      isStalled = error instanceof ProblemError && error.problem.code === "unavailable";
      if (!isStalled) this.replace(batch, { ...batch, stage: "bad", reason: englishOf(error) });
    }
    this.isSending = false;
    this.isStalled.value = isStalled;
    if (isStalled) this.nextTry = setTimeout(() => this.send(), RETRY_MS);
    else await this.send();
  }

  private commit(batch: Batch, { ops, cells: faults, revision }: CellEdits): void {
    const badPlaces = new Set(faults.map(({ cell }) => Number(cell)));
    const bad = faults.map(
      ({ cell, reason }): Batch => ({ ...batch, cells: [batch.cells[Number(cell)]], stage: "bad", reason }),
    );
    const sent: Batch = { ...batch, cells: batch.cells.filter((_, index) => !badPlaces.has(index)), stage: "sent" };
    this.replace(batch, [sent, ...bad]);
    const landed =
      ops.length > 0 ? this.workspace.client.commit(ops, { base: batch.base }) : Promise.resolve({ revision });
    landed.then(
      ({ revision }) => this.replace(sent, { ...sent, stage: "landed", revision }),
      (error: unknown) => {
        const editId = error instanceof EditError ? error.edit.id : undefined;
        const refusal = this.refusalOf({ ...sent, editId });
        // What the outbox does not keep was undone or cancelled, or is still stored for the next visit.
        this.replace(sent, refusal ? { ...sent, stage: "refused", reason: reasonOf(refusal), editId } : []);
      },
    );
  }
}
