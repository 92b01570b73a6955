import type { Evidence } from "../evidence.ts";
import { chains } from "./chains.ts";
import { derived, ties } from "./derived.ts";
import { kept } from "./kept.ts";
import { rights } from "./rights.ts";
import { webhooks } from "./webhooks.ts";
import { work } from "./work.ts";

const CHECKS = { kept, rights, chains, webhooks, derived, ties, work };

/** What each check finds wrong. A check that finds nothing is left out. */
export function faultsIn(evidence: Evidence): Partial<Record<keyof typeof CHECKS, string[]>> {
  const found = Object.entries(CHECKS).map(([name, check]) => [name, [...check(evidence)]] as const);
  return Object.fromEntries(found.filter(([, faults]) => faults.length > 0));
}
