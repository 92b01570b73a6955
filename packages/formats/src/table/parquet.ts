import type { Cell, ColumnTerms, FlatTable } from "#protocol";

type Stored = string | number | boolean | bigint;

const TEXT = { type: "STRING", convert: String } as const;
const unchanged = (cell: Stored): Stored => cell;

/** A Parquet column has one type, so a mixed one is text. */
const TYPES = {
  text: TEXT,
  mixed: TEXT,
  number: { type: "DOUBLE", convert: unchanged },
  integer: { type: "INT64", convert: BigInt },
  boolean: { type: "BOOLEAN", convert: unchanged },
} as const satisfies Record<ColumnTerms["type"], { type: string; convert(cell: NonNullable<Cell>): Stored }>;

export async function writeParquet({ revisions, columns, rows }: FlatTable): Promise<Uint8Array> {
  const { parquetWriteBuffer } = await import("hyparquet-writer");
  const taken = new Set<string>();
  const columnData = columns.map((column, at) => {
    // A table may have a path twice, and a file may not.
    const name = taken.has(column.name) ? `${column.name} (${at + 1})` : column.name;
    taken.add(name);
    const { type, convert } = TYPES[column.type];
    return { name, type, data: rows.map(({ [at]: cell }) => (cell === null ? null : convert(cell))) };
  });
  const kvMetadata = [{ key: "ifcsync.revisions", value: JSON.stringify(revisions) }];
  return new Uint8Array(parquetWriteBuffer({ columnData, kvMetadata }));
}
