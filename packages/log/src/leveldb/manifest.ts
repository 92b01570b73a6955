import { Fields } from "./encoding.ts";

const [COMPARATOR, JOURNAL, COMPACTION, DELETED_TABLE, NEW_TABLE] = [1, 2, 5, 6, 7];

/** The numbers of the files that make up a database. */
export interface Manifest {
  /** The oldest journal that is not yet in a table, or 0 before the first. */
  readonly journal: number;
  readonly tables: ReadonlySet<number>;
}

/** Undefined if the records name no journal, as when they are cut short. */
export function readManifest(records: readonly Buffer[]): Manifest | undefined {
  let journal: number | undefined;
  const tables = new Set<number>();
  for (const record of records) {
    for (const fields = new Fields(record); !fields.done; ) {
      const tag = fields.varint();
      // For a table or a compaction this is the level.
      const number = fields.varint();
      if (tag === COMPARATOR) fields.bytes(number);
      else if (tag === JOURNAL) journal = number;
      else if (tag === COMPACTION) fields.prefixed();
      else if (tag === DELETED_TABLE) tables.delete(fields.varint());
      else if (tag === NEW_TABLE) {
        tables.add(fields.varint());
        // Its size, and its first and last key.
        fields.varint();
        fields.prefixed();
        fields.prefixed();
      }
    }
  }
  return journal === undefined ? undefined : { journal, tables };
}
