import type { z } from "zod";
import { filterInSteps, inSlices, rangesInSteps, type Steps, writeBcf } from "#formats";
import {
  type Finding,
  filterWarning,
  findingGroupList,
  findingGroupsQuery,
  findingList,
  findingsQuery,
  problemError,
} from "#protocol";
import type { LiveModel } from "#store";
import { groupFindingsInSteps, ruleFilter, toTopics } from "#validation";
import type { Api, Parts } from "../http/api.ts";
import { attachment, fileName } from "../http/download-name.ts";
import { fileContent } from "../http/file-content.ts";
import { modelParameters, needsOnModel } from "../http/guards.ts";
import { page, pageSize } from "../http/page.ts";
import { entityOf } from "./entities.ts";

const DIGITS = 10;
const FINDINGS_PER_STEP = 1024;

export function findingRoutes(app: Api, { store }: Parts): void {
  app.get(
    "/models/:model/findings",
    {
      onRequest: needsOnModel(store, "viewer"),
      schema: {
        tags: ["findings"],
        summary: "List the findings of the newest revision, by instance",
        params: modelParameters,
        querystring: findingsQuery,
        response: { 200: findingList.extend({ warning: filterWarning }) },
      },
    },
    async ({ model, query }) => {
      if (query.after !== undefined && !/^\d+-\d+$/.test(query.after)) {
        throw problemError("bad-request", "query.after: must be the `next` of the page before");
      }
      const { findings, warning } = await wanted(model, query);
      const { items, next } = page(await inSlices(nearest(findings, query)), ({ key }) => key, query);
      return { findings: items.map(({ finding }) => finding), next, warning };
    },
  );

  app.get(
    "/models/:model/findings/groups",
    {
      onRequest: needsOnModel(store, "viewer"),
      schema: {
        tags: ["findings"],
        summary: "Count the findings of the newest revision, by rule",
        params: modelParameters,
        querystring: findingGroupsQuery,
        response: { 200: findingGroupList },
      },
    },
    async ({ model, query }) => {
      const { findings, warning } = await wanted(model, query);
      return { groups: await inSlices(groupFindingsInSteps(findings)), warning };
    },
  );

  app.get(
    "/models/:model/findings/bcf",
    {
      onRequest: needsOnModel(store, "viewer"),
      schema: {
        tags: ["findings"],
        summary: "Export the findings of the newest revision as BCF 2.1",
        params: modelParameters,
        querystring: findingGroupsQuery,
        response: { 200: { description: "The file", content: { "application/zip": fileContent } } },
      },
    },
    async ({ model, params, query }, reply) => {
      const name = fileName(params.model);
      const { findings } = await wanted(model, query);
      // A copy, since commits land between the slices.
      const { graph } = model.state.sibling(model.state.snapshot());
      const topics = await inSlices(toTopics(graph, findings));
      return reply
        .type("application/zip")
        .header("content-disposition", attachment(`${name}.bcf`))
        .send(writeBcf({ ...topics, fileName: `${name}.ifc`, author: "ifcsync", time: new Date() }));
    },
  );
}

async function wanted(
  model: LiveModel,
  { severity, entity, rule }: z.infer<typeof findingGroupsQuery>,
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
