import { say } from "#messages/activity";
import { ProblemError, type ProjectLogPage, type ProjectLogQuery } from "#protocol";
import { pageSize } from "../calls/page.ts";
import type { ServiceStore } from "../store.ts";
import { mergeByTime, type Source, sourceKeyOf } from "./merge.ts";

const FIRST_READ = 8;
const CHANGES_PER_PAGE = 50_000;

type Logged = ProjectLogPage["commits"][number];

/** The logs of the project's models, merged by time. A page of large commits ends early. */
export async function readProjectLog(
  { catalog, models }: ServiceStore,
  project: string,
  { after, limit, ...filter }: ProjectLogQuery,
): Promise<ProjectLogPage> {
  const size = pageSize(limit);
  const entries = catalog.modelsOf(project);
  const warned = new Set<string>();
  let withoutClass = 0;
  const sources = new Map<string, Source<Logged>>();
  for (const { id, name } of entries) {
    sources.set(sourceKeyOf(id), async function* (start) {
      let from = start;
      for (let count = Math.min(FIRST_READ, size); ; count = Math.min(2 * count, size)) {
        const page = await models
          .handle(id)
          .call("logPage", { ...filter, after: from, limit: count })
          .catch((error: unknown) => {
            // Schemas differ, so a class is a mistake only if no model has it.
            const lacksClass = error instanceof ProblemError && error.problem.code === "bad-request";
            if (!lacksClass || ++withoutClass === entries.length) throw error;
          });
        if (page?.warning) warned.add(id);
        for (const commit of page?.commits ?? []) yield { place: commit.revision, item: { model: name, ...commit } };
        from = page?.next;
        if (from === undefined) return;
      }
    });
  }
  let changes = 0;
  const isFull = (commit: Logged, count: number): boolean => {
    changes += commit.changes.length;
    return count >= size || changes >= CHANGES_PER_PAGE;
  };
  const { items, next } = await mergeByTime(sources, { after, newestFirst: filter.order === "newest", isFull });
  const isUnknown = warned.size > 0 && warned.size === entries.length;
  const warning = isUnknown ? say("noCommitBy", { user: JSON.stringify(filter.user) }) : undefined;
  return { commits: items, next, warning };
}
