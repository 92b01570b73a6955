import { eachInSteps, inSlices, rangesInSteps, type Steps } from "#formats";
import type { Language } from "#messages";
import { say } from "#messages/models";
import type { ModelState } from "#model";
import {
  type Finding,
  type FindingFilter,
  type FindingGroupList,
  type FindingPage,
  type FindingPageQuery,
  problemError,
  type RuleSettings,
} from "#protocol";
import {
  attachedIds,
  byPriority,
  type FindingTopic,
  groupFindingsInSteps,
  priorityOf,
  ruleFilter,
  ruleSettings,
  toTopics,
  waiverFinder,
} from "#validation";
import type { LiveModel } from "../models/live-model.ts";
import { page, pageSize } from "./page.ts";
import { findingsOf } from "./queryable.ts";
import { entityOf, stateOf, type Target } from "./target.ts";

const DIGITS = 10;
const FINDINGS_PER_STEP = 1024;

export async function findings({ model }: Target, query: FindingPageQuery): Promise<FindingPage> {
  const [place] = /^\d+(?=-\d+$)/.exec(query.after ?? "") ?? [""];
  // A cursor of the one order would skip findings unseen in the other.
  if (query.after !== undefined && (place === "" || place.length > DIGITS !== Boolean(query.order))) {
    throw problemError("bad-request", say("badAfter"));
  }
  const { findings, waived, warning } = await wanted(model, query);
  const { items, next } = page(await inSlices(nearest(findings, query)), ({ key }) => key, query);
  return { findings: items.map(({ finding }) => finding), next, waived, warning };
}

export async function findingGroups({ model }: Target, filter: FindingFilter): Promise<FindingGroupList> {
  const { findings, waived, warning } = await wanted(model, filter);
  const groups = await inSlices(groupFindingsInSteps(findings));
  return { groups: filter.order ? groups.sort(byPriority) : groups, waived, warning };
}

export async function findingTopics(
  { model }: Target,
  filter: FindingFilter,
  by: "rule" | "element",
  language?: Language,
): Promise<{ project?: string; topics: FindingTopic[] }> {
  const { state, findings } = await wanted(model, filter);
  // A copy, since commits land between the slices.
  const { graph } = state.sibling(state.snapshot());
  return inSlices(toTopics(graph, findings, by, language));
}

export function rules({ model }: Target): RuleSettings {
  return ruleSettings(model.state.settings);
}

export function idsFile({ model }: Target, name: string): Uint8Array {
  return Buffer.from(attachedIds(model.state, name));
}

interface Wanted {
  readonly state: ModelState;
  readonly findings: Finding[];
  readonly waived?: number;
  readonly warning?: string;
}

async function wanted(model: LiveModel, filter: FindingFilter): Promise<Wanted> {
  const { severity, entity, rule, at, waived: shown = "exclude" } = filter;
  const state = await stateOf(model, at);
  const instance = entity === undefined ? undefined : entityOf(state, entity).instance;
  const all = await findingsOf(model, state);
  const byRule = rule === undefined ? undefined : ruleFilter(state, rule, all);
  const matches = (finding: Finding): boolean =>
    (severity === undefined || finding.severity === severity) &&
    (byRule === undefined || byRule.matches(finding.rule)) &&
    (instance === undefined || finding.instance === instance);
  const waiverOf = waiverFinder(state);
  const findings: Finding[] = [];
  let waived = 0;
  const take = (finding: Finding): void => {
    if (!matches(finding)) return;
    const waiver = waiverOf(finding);
    if (waiver) waived++;
    if (shown !== (waiver ? "exclude" : "only")) findings.push(waiver ? { ...finding, waiver } : finding);
  };
  await inSlices(eachInSteps(all, take));
  return { state, findings, waived: waived || undefined, warning: byRule?.warning };
}

interface Keyed {
  readonly finding: Finding;
  readonly key: string;
}

/** A page's findings and one more. A large model has too many to sort in one go. */
function* nearest(findings: readonly Finding[], query: FindingPageQuery): Steps<Keyed[]> {
  const keyOf = findingKeys();
  const rankOf = (finding: Finding): string => (query.order ? String(priorityOf(finding)) : "");
  let kept: Keyed[] = [];
  const take = (from: number, to: number): void => {
    const keyed = findings.slice(from, to).map((finding) => ({ finding, key: rankOf(finding) + keyOf(finding) }));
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
