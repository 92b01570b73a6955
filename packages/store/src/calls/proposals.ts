import type { Author } from "#model";
import type { MatchDecision, PushedCommit, PushReport, SourceDifferences } from "#protocol";
import { decideMatches as decide } from "../push/push.ts";
import { differencesFromSource } from "../push/source-differences.ts";
import { page } from "./page.ts";
import type { Target } from "./target.ts";

export function decideMatches(
  { host, model }: Target,
  branch: string,
  decisions: readonly MatchDecision[],
  author: Author,
): Promise<PushedCommit | PushReport> {
  return decide(host, model.main, branch, decisions, author);
}

export async function sourceDifferences(
  { host, model }: Target,
  source: string,
  query: { limit?: number; after?: string },
): Promise<SourceDifferences> {
  const differences = await differencesFromSource(host, model, source);
  const { items, next } = page(differences.changes, ({ key }) => key, query);
  return { ...differences, changes: items, next };
}
