import { say as sayModels } from "#messages/models";
import { say } from "#messages/projects";
import { type ProjectDiff, problemError, projectDiff, projectDiffQuery } from "#protocol";
import { pageSize, requireMilestone, type SavedMilestone, type ServiceStore } from "#store";
import type { Api, Parts } from "../../http/api.ts";
import { needsOnProject, projectParameters } from "../../http/guards.ts";

type Revisions = ReadonlyMap<string, { readonly name: string; readonly revision: number }>;
type Compared = ProjectDiff["models"];

export function projectDiffRoutes(app: Api, { store }: Parts): void {
  app.get(
    "/projects/:project/diff",
    {
      onRequest: needsOnProject(store, "client"),
      schema: {
        tags: ["milestones"],
        summary: "List what differs between two milestones, or between one and now",
        params: projectParameters,
        querystring: projectDiffQuery,
        response: { 200: projectDiff },
      },
    },
    async ({ principal: { role }, params: { project }, query: { from, to, after, limit } }) => {
      if (to === undefined && role === "client") {
        throw problemError("forbidden", say("clientNeedsTo"));
      }
      const state = await store.projects.read(project);
      const before = pinned(requireMilestone(state, from, role));
      const later = to === undefined ? await newest(store, project) : pinned(requireMilestone(state, to, role));
      const models = pair(before, later);
      return { models, ...(await pageOfChanges(store, models, pageSize(limit), after)) };
    },
  );
}

const pinned = ({ pins }: SavedMilestone): Revisions => new Map(Object.entries(pins));

async function newest(store: ServiceStore, project: string): Promise<Revisions> {
  const entries = store.catalog.activeModelsOf(project);
  const revisions = await Promise.all(entries.map(({ id }) => store.revisionOf(id)));
  return new Map(entries.map(({ id, name }, index) => [id, { name, revision: revisions[index] }]));
}

/** The earlier milestone's models come first, in its order, which no rename changes between two pages. */
function pair(before: Revisions, later: Revisions): Compared {
  return [...new Map([...before, ...later])].map(([id, { name }]) => {
    const earlier = before.get(id);
    const formerName = earlier?.name === name ? undefined : earlier?.name;
    return { model: name, id, formerName, from: earlier?.revision ?? null, to: later.get(id)?.revision ?? null };
  });
}

/** A cursor is a model's id, and after a dot the place among its changes. */
async function pageOfChanges(
  store: ServiceStore,
  models: Compared,
  size: number,
  cursor: string | undefined,
): Promise<Omit<ProjectDiff, "models">> {
  const [first, place] = cursor?.split(".") ?? [];
  const start = cursor === undefined ? 0 : models.findIndex(({ id }) => id === first);
  if (start < 0) throw problemError("bad-request", sayModels("badCursor", { cursor }));
  const changes: ProjectDiff["changes"] = [];
  for (const { model, id, from, to } of models.slice(start)) {
    if (from === null || to === null || from === to) continue;
    if (changes.length === size) return { changes, next: id };
    const skipped = id === first && place !== undefined ? place : "0";
    // The revisions are never taken from the cursor, through which a client could name any of them.
    const page = await store.models
      .handle(id)
      .call("diff", { from: String(from), after: `${from}-${to}-${skipped}`, limit: size - changes.length });
    for (const change of page.changes) changes.push({ model, ...change });
    if (page.next !== undefined) return { changes, next: `${id}.${Number(skipped) + page.changes.length}` };
  }
  return { changes };
}
