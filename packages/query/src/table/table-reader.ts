import { eachInSteps, type Steps } from "#formats";
import { say } from "#messages/queries";
import { MAX_TABLE_CELLS, pathsToRead, problemError, type TableDefinition } from "#protocol";
import type { Affected, QueryIndex } from "../query-index.ts";
import type { QueryFacts } from "../selection/facts.ts";
import { type ColumnPath, type ParseOptions, parsePath } from "../syntax/parse-path.ts";
import { parseQuery, type Query } from "../syntax/parse-query.ts";
import { type ColumnPart, ColumnReader } from "./column-reader.ts";
import { type FindingsOn, type Mark, marksOf } from "./marks.ts";

const CELLS_PER_STEP = 256;

export interface ParsedTable {
  readonly query: Query;
  /** The columns, and then those that only group or sort. */
  readonly paths: readonly ColumnPath[];
  /** How many of them are columns. */
  readonly width: number;
}

/** One model's share of a table, as plain data. */
export interface TablePart {
  readonly model: string;
  readonly revision: number;
  readonly keys: readonly string[];
  readonly columns: readonly ColumnPart[];
  /** By row. */
  readonly marks?: ReadonlyMap<number, Mark[]> | undefined;
  readonly removed?: string[] | undefined;
}

export function parseTable(definition: TableDefinition, options: ParseOptions = {}): ParsedTable {
  const paths = pathsToRead(definition).map((path) => parsePath(path, options));
  return { query: parseQuery(definition.where, options), paths, width: definition.columns.length };
}

/** Reads one model's rows, all of them or those that changed. Commits may land until `finish`, which catches up. */
export class TableReader {
  private readonly columns: ColumnReader[];
  /** For each slot of the columns, its instance. */
  private readonly ids: number[] = [];
  private revision: number;
  private removed?: Set<string>;

  /** `room` is how many cells it may have. */
  constructor(
    private readonly index: QueryIndex,
    private readonly table: ParsedTable,
    private readonly facts: QueryFacts = {},
    private readonly room = MAX_TABLE_CELLS,
  ) {
    this.columns = table.paths.map((path) => new ColumnReader(index, path));
    this.revision = index.state.revision;
  }

  *readAll(): Steps {
    const ids = yield* this.index.selectInSteps(this.table.query, this.facts);
    yield* this.read(ids, this.index.state.revision);
  }

  /** `affected` covers at least the commits up to `revision`. */
  *readChanges(affected: Affected, revision: number): Steps {
    this.removed = new Set();
    yield* this.read(this.stillSelected(affected), revision);
  }

  finish(model: string, findingsOn?: FindingsOn): TablePart {
    const { graph, revision } = this.index.state;
    const slots = this.currentSlots();
    const ids = slots.map((slot) => this.ids[slot]);
    const keys = ids.map((id) => graph.keyOf(id));
    const classes = [...new Set(ids.map((id) => graph.classOf(id)))].filter((each) => each !== undefined);
    const { removed } = this;
    if (removed) for (const key of keys) removed.delete(key);
    const columns = this.columns.map((column) => column.part(slots, classes, !removed));
    const marks = findingsOn && this.marks(slots, findingsOn);
    return { model, revision, keys, columns, marks, removed: removed && [...removed] };
  }

  private *read(ids: readonly number[], revision: number): Steps {
    this.revision = revision;
    if (ids.length * this.columns.length > this.room) {
      const size = say("tableSize", { rows: ids.length, columns: this.columns.length });
      const advice = say("narrow");
      throw problemError("too-large", say("tableLarge", { Size: size, max: MAX_TABLE_CELLS, Advice: advice }));
    }
    yield* eachInSteps(ids, (id) => this.add(id), Math.ceil(CELLS_PER_STEP / this.columns.length));
  }

  private add(id: number): number {
    for (const column of this.columns) column.add(id);
    return this.ids.push(id) - 1;
  }

  /** Notes the others as removed. */
  private stillSelected({ ids, deleted }: Affected): number[] {
    const { graph } = this.index.state;
    const selected = this.index.filter(this.table.query, ids, this.facts);
    const kept = new Set(selected);
    const hasResources = this.table.query.groups
      .flat()
      .some((facet) => facet.kind === "class" && graph.schema.findClass(facet.name.text)?.rooted === false);
    const gone = deleted.concat(ids.filter((id) => !kept.has(id)).map((id) => graph.keyOf(id)));
    for (const key of gone) if (hasResources || !key.startsWith("#")) this.removed?.add(key);
    return selected;
  }

  /** In the order of their instances, after reading again what commits have changed meanwhile. */
  private currentSlots(): number[] {
    const { index, table } = this;
    const slots = this.ids.map((_, slot) => slot);
    if (this.revision === index.state.revision) return slots;
    const affected = index.affectedSince(this.revision, table);
    if (!affected && this.removed) throw problemError("unavailable", say("changedMeanwhile"));
    const stale = new Set(affected?.ids ?? this.ids);
    const kept = slots.filter((slot) => !stale.has(this.ids[slot]) && index.state.graph.has(this.ids[slot]));
    const again = affected ? this.stillSelected(affected) : index.select(table.query, this.facts);
    return kept.concat(again.map((id) => this.add(id))).sort((a, b) => this.ids[a] - this.ids[b]);
  }

  private marks(slots: readonly number[], findingsOn: FindingsOn): Map<number, Mark[]> {
    const paths = this.table.paths.slice(0, this.table.width);
    const marks = new Map<number, Mark[]>();
    for (const [row, slot] of slots.entries()) {
      const sets = this.columns.map(({ sets }) => sets[slot]);
      const found = marksOf(findingsOn, this.ids[slot], paths, sets);
      if (found.length > 0) marks.set(row, found);
    }
    return marks;
  }
}
