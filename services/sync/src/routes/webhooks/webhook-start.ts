import { say } from "#messages/webhooks";
import { branchEventType, problemError, type WebhookFilter } from "#protocol";
import type { ServiceStore } from "#store";
import { PROJECT_LANE, type Subscription, streamOfProject } from "#store";

export async function startOnProject(
  store: ServiceStore,
  name: string,
  after: string | undefined,
  user: string,
): Promise<Pick<Subscription, "project" | "after" | "starts">> {
  if (after !== undefined && after !== "0") {
    throw problemError("bad-request", say("projectAfter"));
  }
  const { id, name: project } = await store.projects.ensure(name, user);
  const [position, models] = [store.catalog.position, store.catalog.modelsOf(project)];
  if (after === "0") return { project, after: 0, starts: Object.fromEntries(models.map((each) => [each.id, 0])) };
  const starts: Record<string, number> = { [PROJECT_LANE]: await store.environment.log.last(streamOfProject(id)) };
  for (const model of models) starts[model.id] = await store.revisionOf(model.id);
  return { project, after: position, starts };
}

/** Undefined unless the filter names events of branches. */
export async function startOnBranches(
  store: ServiceStore,
  { model, project }: Pick<Subscription, "model" | "project">,
  filter: WebhookFilter | undefined,
  after?: string,
): Promise<Subscription["branchStart"]> {
  if (!filter?.events?.some((type) => branchEventType.safeParse(type).success)) return undefined;
  const revisions: Record<string, number> = {};
  if (after === "0") return { position: 0, revisions };
  const { position } = store.catalog;
  const models = project ? store.catalog.modelsOf(project).map(({ id }) => id) : [model ?? ""];
  for (const { id, state } of models.flatMap((each) => store.catalog.branches.of(each))) {
    if (state === "open") revisions[id] = await store.revisionOf(id);
  }
  return { position, revisions };
}

export async function startOf(
  store: ServiceStore,
  model: string | null,
  after: string | undefined,
): Promise<number | undefined> {
  if (after === "0") return 0;
  if (model === null) {
    if (after === undefined) return undefined;
    throw problemError("bad-request", say("serverAfter"));
  }
  return store.models.handle(model).call("revision", after);
}
