import type { WhereRules } from "../where-rule.ts";
import { placements } from "./placements.ts";

export const geometry: readonly WhereRules[] = [placements];
