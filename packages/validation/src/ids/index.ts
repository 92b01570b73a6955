export { type IdsCheck, idsCheck } from "./ids-check.ts";
export { parseIds } from "./parse.ts";
export type { Ids } from "./specification.ts";
