import type { Check } from "../check.ts";
import { aggregationCycles, placementCycles } from "./cycles.ts";
import { instances } from "./instances.ts";
import { inverses } from "./inverses.ts";
import { uniques } from "./uniques.ts";

/** What every model is held to, whatever its settings. */
export const CHECKS: readonly Check[] = [instances, inverses, uniques, aggregationCycles, placementCycles];
