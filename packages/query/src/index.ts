export type { Uses } from "./affected.ts";
export { type QueryFacts, type QueryHistory, sinceTexts } from "./facts.ts";
export { type ColumnPath, type ParseOptions, type PathTarget, parsePath } from "./parse-path.ts";
export { parseQuery, type Query } from "./parse-query.ts";
export { type Affected, QueryIndex } from "./query-index.ts";
export type { Reading } from "./reading.ts";
export { quoteWord } from "./scanner.ts";
export * from "./sheet/index.ts";
export * from "./table/index.ts";
