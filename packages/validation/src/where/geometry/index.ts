import type { WhereRules } from "../where-rule.ts";
import { annotations } from "./annotations.ts";
import { booleans } from "./booleans.ts";
import { curves } from "./curves.ts";
import { placements } from "./placements.ts";
import { splines } from "./splines.ts";
import { surfaceCurves } from "./surface-curves.ts";
import { surfaces } from "./surfaces.ts";
import { sweeps } from "./sweeps.ts";
import { topology } from "./topology.ts";

export const geometry: readonly WhereRules[] = [
  placements,
  curves,
  splines,
  surfaceCurves,
  surfaces,
  sweeps,
  booleans,
  topology,
  annotations,
];
