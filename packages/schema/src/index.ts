export { findSchema, isDraftSchema, nearestSchema, SCHEMA_NAMES } from "./schemas.ts";
export type * from "./table.ts";
export type * from "./types.ts";
export { underlying } from "./underlying.ts";
