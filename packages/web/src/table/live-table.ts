import { type Signal, signal } from "@preact/signals";
import type { ColumnTerms, Table, TableRequest, TableRow } from "#protocol";
import { api, modelPath } from "../app/api.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { type Group, OrderedRows, type Row, rowId } from "./ordered-rows.ts";
import type { Settings } from "./settings.ts";

const REST_MS = 250;

export const projectPath = (project: string): string => `/v1/projects/${encodeURIComponent(project)}`;

export const tablesPath = (model: string, { project }: Settings): string =>
  `${project === undefined ? modelPath(model) : projectPath(project)}/tables`;

/** The same for settings that differ only in what the browser works out itself. */
export const sourceOf = ({ where, columns, units, project, models, at }: Settings): string =>
  JSON.stringify([where, columns, units, project, models, at]);

const requestOf = ({ where, columns, units }: Settings): TableRequest => ({ where, columns, units, marks: true });

/** A table's rows, of which those of the open model follow its commits. */
export class LiveTable {
  readonly rows: OrderedRows;
  readonly warnings: readonly string[];
  /** Counts the changes to what is shown. */
  readonly version: Signal<number> = signal(0);
  /** That of the open model which the rows show. Absent if they do not follow it. */
  readonly revision: Signal<number | undefined>;
  /** Why the rows are behind the model. */
  readonly failure: Signal<unknown> = signal();
  /** Set once a column's numbers come in another unit, so that all rows must be read again. */
  readonly isOutdated: Signal<boolean> = signal(false);
  terms: readonly ColumnTerms[];
  private isReading = false;
  /** The row that is being typed in, and what became of it meanwhile. */
  private held?: { readonly id: string; changed?: TableRow; isRemoved?: boolean };

  static async read(workspace: Workspace, settings: Settings, signal: AbortSignal): Promise<LiveTable> {
    const body = { ...requestOf(settings), at: settings.at, models: settings.models };
    const answer = await api<Table>("POST", tablesPath(workspace.model, settings), { body, signal });
    return new LiveTable(workspace, settings, answer);
  }

  private constructor(
    private readonly workspace: Workspace,
    public settings: Settings,
    answer: Table,
  ) {
    this.rows = new OrderedRows(answer.rows, settings);
    this.terms = answer.terms;
    this.warnings = answer.warnings ?? [];
    this.revision = signal(settings.at === undefined ? answer.revisions[workspace.model] : undefined);
  }

  canEdit(row: Row): boolean {
    return this.workspace.canEdit && this.settings.at === undefined && row.model === this.workspace.model;
  }

  /** Takes settings of the same source. */
  reorder(settings: Settings): void {
    const isSame =
      JSON.stringify([settings.groupBy, settings.sort]) === JSON.stringify([this.settings.groupBy, this.settings.sort]);
    this.settings = settings;
    if (isSame) return;
    this.rows.reorder(settings);
    this.announce();
  }

  fold(group: Group): void {
    this.rows.fold(group, !group.isFolded);
    this.announce();
  }

  /** Keeps a row as it is and where it is, until `release`. */
  hold(id: string): void {
    this.held = { id };
  }

  release(): void {
    const { held } = this;
    this.held = undefined;
    if (held?.changed) this.rows.update([held.changed], []);
    else if (held?.isRemoved) this.rows.update([], [held.id]);
    this.announce();
  }

  /** Reads what has changed, one request at a time, until the rows are those of the newest revision. */
  async catchUp(): Promise<void> {
    const { model, revision } = this.workspace;
    const since = this.revision.peek();
    if (this.isReading || this.isOutdated.peek() || since === undefined || since >= revision.peek()) return;
    this.isReading = true;
    try {
      this.take(
        await api<Table>("POST", `${modelPath(model)}/tables`, { body: { ...requestOf(this.settings), since } }),
      );
      this.failure.value = undefined;
    } catch (error) {
      this.failure.value = error;
    }
    // The marks may take a moment to follow a commit, and the answer is then of the revision before.
    if (this.revision.peek() === since) await new Promise((resolve) => setTimeout(resolve, REST_MS));
    this.isReading = false;
    if (this.failure.peek() === undefined) await this.catchUp();
  }

  private take({ rows, removed = [], terms, revisions }: Table): void {
    const { model } = this.workspace;
    const { held } = this;
    const hasNumbers = (column: number): boolean => rows.some(({ cells }) => typeof cells[column] === "number");
    const isInOtherUnit = terms.map(({ unit }, column) => unit !== this.terms[column].unit && hasNumbers(column));
    if (isInOtherUnit.some((differs, column) => differs && this.rows.totals()[column] !== null)) {
      this.isOutdated.value = true;
      return;
    }
    // They describe only the rows that came with them, which may be the first to have a value.
    this.terms = this.terms.map((known, column) => ({
      ...known,
      unit: isInOtherUnit[column] ? terms[column].unit : known.unit,
      options: known.options ?? terms[column].options,
    }));
    const gone = removed.map((key) => rowId(model, key));
    const heldRow = rows.find(({ key }) => rowId(model, key) === held?.id);
    if (held && (heldRow || gone.includes(held.id))) this.held = { id: held.id, changed: heldRow, isRemoved: !heldRow };
    this.rows.update(
      rows.filter((row) => row !== heldRow),
      gone.filter((id) => id !== held?.id),
    );
    this.revision.value = revisions[model];
    this.announce();
  }

  private announce(): void {
    this.version.value = this.version.peek() + 1;
  }
}
