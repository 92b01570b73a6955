import type { WhereRules } from "../where-rule.ts";

export const resources: readonly WhereRules[] = [];
