import type { ReleaseTable, SchemaTable } from "#schema";

export function releaseTable(earlier: SchemaTable, later: SchemaTable): ReleaseTable {
  const earlierNames = new Set([...earlier.types, ...earlier.classes].map((row) => row.name));
  const laterRows = [...later.types, ...later.classes];
  const unchanged = new Set(laterRows.map((row) => JSON.stringify(row)));
  const differs = (row: object): boolean => !unchanged.has(JSON.stringify(row));
  return {
    types: earlier.types.filter(differs),
    classes: earlier.classes.filter(differs),
    lacks: laterRows.map((row) => row.name).filter((name) => !earlierNames.has(name)),
  };
}
