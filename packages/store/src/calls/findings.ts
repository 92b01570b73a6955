import type { z } from "zod";
import { filterInSteps, inSlices, rangesInSteps, type Steps, writeBcf } from "#formats";
import {
  type Finding,
  type FindingGroup,
  type findingGroupsQuery,
  type findingsQuery,
  problemError,
  type RuleSettings,
} from "#protocol";
import { attachedIds, groupFindingsInSteps, ruleFilter, ruleSettings, toTopics } from "#validation";
import type { LiveModel } from "../models/live-model.ts";
import { page, pageSize } from "./page.ts";
import { type Download, download } from "./results.ts";
import { entityOf, type Target } from "./target.ts";

const DIGITS = 10;
const FINDINGS_PER_STEP = 1024;

type Filter = z.infer<typeof findingGroupsQuery>;

export async function findings(
  { model }: Target,
  query: z.infer<typeof findingsQuery>,
): Promise<{ findings: Finding[]; next?: string; warning?: string }> {
  if (query.after !== undefined && !/^\d+-\d+$/.test(query.after)) {
    throw problemError("bad-request", "query.after: must be the `next` of the page before");
  }
  const { findings, warning } = await wanted(model, query);
  const { items, next } = page(await inSlices(nearest(findings, query)), ({ key }) => key, query);
  return { findings: items.map(({ finding }) => finding), next, warning };
}

export async function findingGroups(
  { model }: Target,
  filter: Filter,
): Promise<{ groups: FindingGroup[]; warning?: string }> {
  const { findings, warning } = await wanted(model, filter);
  return { groups: await inSlices(groupFindingsInSteps(findings)), warning };
}

export async function bcf({ model }: Target, filter: Filter, fileName: string): Promise<Download> {
  const { findings } = await wanted(model, filter);
  // A copy, since commits land between the slices.
  const { graph } = model.state.sibling(model.state.snapshot());
  const topics = await inSlices(toTopics(graph, findings));
  return download(writeBcf({ ...topics, fileName, author: "ifcsync", time: new Date() }), {});
}

export function rules({ model }: Target): RuleSettings {
  return ruleSettings(model.state.settings);
}

export function idsFile({ model }: Target, name: string): Uint8Array {
  return Buffer.from(attachedIds(model.state, name));
}

async function wanted(
  model: LiveModel,
  { severity, entity, rule }: Filter,
): Promise<{ findings: Finding[]; warning?: string }> {
  const instance = entity === undefined ? undefined : entityOf(model.state, entity).instance;
  const all = await model.findings();
  const byRule = rule === undefined ? undefined : ruleFilter(model.state, rule, all);
  const matches = (finding: Finding): boolean =>
    (severity === undefined || finding.severity === severity) &&
    (byRule === undefined || byRule.matches(finding.rule)) &&
    (instance === undefined || finding.instance === instance);
  return { findings: await inSlices(filterInSteps(all, matches)), warning: byRule?.warning };
}

interface Keyed {
  readonly finding: Finding;
  readonly key: string;
}

/** A page's findings and one more. A large model has too many to sort in one go. */
function* nearest(findings: readonly Finding[], query: { limit?: number; after?: string }): Steps<Keyed[]> {
  const keyOf = findingKeys();
  let kept: Keyed[] = [];
  const take = (from: number, to: number): void => {
    const keyed = findings.slice(from, to).map((finding) => ({ finding, key: keyOf(finding) }));
    kept = kept.concat(keyed.filter(({ key }) => key > (query.after ?? "")));
    kept = kept.sort((a, b) => (a.key < b.key ? -1 : 1)).slice(0, pageSize(query.limit) + 1);
  };
  yield* rangesInSteps(findings.length, take, FINDINGS_PER_STEP);
  return kept;
}

/** Findings have no ids. Counting them by instance keeps a page in place when those of other instances are fixed. */
function findingKeys(): (finding: Finding) => string {
  const counts = new Map<number | null, number>();
  return ({ instance }) => {
    const count = (counts.get(instance) ?? 0) + 1;
    counts.set(instance, count);
    return [instance ?? 0, count].map((part) => String(part).padStart(DIGITS, "0")).join("-");
  };
}
