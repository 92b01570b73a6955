import type { ActivityItem, ActivityList } from "#protocol";
import { pageSize } from "../calls/page.ts";
import type { ServiceStore } from "../store.ts";
import { commitSummaries } from "./commit-summaries.ts";
import type { JournalItem } from "./journal.ts";
import { mergeByTime, type Source, sourceKeyOf } from "./merge.ts";

const DEFAULT_PAGE = 50;

/** Newest first. A client gets only the published milestones and their approvals. */
export async function readActivity(
  { catalog, projects: { journal }, environment }: ServiceStore,
  project: string,
  { limit = DEFAULT_PAGE, after }: { limit?: number; after?: string },
  forClient: boolean,
): Promise<ActivityList> {
  const sources = new Map<string, Source<ActivityItem>>();
  const own = await journal.ofProject(project);
  if (forClient) sources.set("p", backwards(own.filter(({ item }) => item.state === "published")));
  else {
    for (const model of catalog.modelsOf(project)) {
      sources.set(sourceKeyOf(model.id), (before) => commitSummaries(environment.log, model, before));
    }
    sources.set("p", backwards(own)).set("c", backwards(await journal.ofControl(project)));
  }
  const isFull = (_: ActivityItem, count: number): boolean => count >= pageSize(limit);
  const { items, next } = await mergeByTime(sources, { after, newestFirst: true, isFull });
  return { activity: items, next };
}

function backwards(journalItems: readonly JournalItem[]): Source<ActivityItem> {
  return function* (before = Number.POSITIVE_INFINITY) {
    for (let place = Math.min(before, journalItems.length) - 1; place >= 0; place--) {
      yield { place, item: journalItems[place].item };
    }
  };
}
