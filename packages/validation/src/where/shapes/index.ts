import type { WhereRules } from "../where-rule.ts";

export const shapes: readonly WhereRules[] = [];
