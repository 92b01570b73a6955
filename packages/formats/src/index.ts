export { parseValue } from "./decode.ts";
export { writeInstance, writeValue } from "./encode.ts";
export { MAX_NESTING } from "./lexical.ts";
export { type ExportOrigin, exportedFrom, withOrigin } from "./origin.ts";
export { readStep } from "./read.ts";
export type * from "./step-file.ts";
export { unpack } from "./unpack.ts";
export * from "./value.ts";
export { zipModel } from "./zip.ts";
