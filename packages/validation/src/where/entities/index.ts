import type { WhereRules } from "../where-rule.ts";

export const entities: readonly WhereRules[] = [];
