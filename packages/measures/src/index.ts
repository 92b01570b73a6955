export { prefixExponent, prefixFactor } from "./si-prefixes.ts";
export { cross, dot } from "./vectors.ts";
