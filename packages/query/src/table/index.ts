export { buildTable } from "./build-table.ts";
export { cellOf } from "./cell.ts";
export { flatColumns, flatRows, goneModelRow } from "./flat-table.ts";
export type { FindingsOn } from "./marks.ts";
export { type ParsedTable, parseTable, type TablePart, TableReader } from "./table-reader.ts";
