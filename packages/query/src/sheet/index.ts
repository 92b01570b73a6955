export { isEditable } from "./editable.ts";
export { opsForCells } from "./edits.ts";
export { mergeSheet, type SheetMerge } from "./merge-sheet.ts";
export { findEdits, type SheetEdits } from "./sheet-edits.ts";
