export { cellName, columnName, KEY_HEADER, MODEL_HEADER, type SheetColumn, sheetColumns } from "./layout.ts";
export type { SheetOrigin } from "./origin.ts";
export { readSheet } from "./read-sheet.ts";
export { isKeyHeader, MAX_SHEET_BYTES, type ReturnedSheet, type SheetCell, UnreadableCell } from "./returned-sheet.ts";
export { MAX_CELL_TEXT, writeXlsx, type XlsxOptions } from "./write-xlsx.ts";
