import { approvalHash, milestoneHash } from "#formats";
import { say } from "#messages/projects";
import {
  type Approval,
  didYouMean,
  MAX_APPROVALS_PER_USER,
  MAX_MILESTONES,
  type MilestoneRequest,
  problemError,
} from "#protocol";
import type { ModelEntry } from "../catalog/control-record.ts";
import type { ServiceStore } from "../store.ts";
import type { Pin, SavedMilestone } from "./milestone-record.ts";
import type { ProjectState } from "./projects.ts";

/** Newest first. To a client, a shared milestone does not exist. */
export function visibleMilestones({ milestones }: ProjectState, role?: string): SavedMilestone[] {
  return milestones.list().filter(({ state }) => role !== "client" || state === "published");
}

export function requireMilestone(state: ProjectState, name: string, role?: string): SavedMilestone {
  const visible = visibleMilestones(state, role);
  const found = state.milestones.find(name);
  if (found && visible.includes(found)) return found;
  const near = didYouMean(
    name,
    visible.map((each) => each.name),
  );
  throw problemError("not-found", say("noMilestone", { name: JSON.stringify(name), Hint: near }));
}

/** Pins the newest revision of each model that is not archived. */
export async function createMilestone(
  { catalog, models, projects }: ServiceStore,
  project: string,
  request: MilestoneRequest,
  by: string,
): Promise<SavedMilestone> {
  const name = request.name.normalize();
  const pins: Record<string, Pin> = {};
  for (const model of catalog.activeModelsOf(project)) {
    const { revision, hash, names } = await models.handle(model.id).call("newestRevision");
    if (names.includes(name)) {
      const detail = say("namesRevision", { name: JSON.stringify(name), model: JSON.stringify(model.name) });
      throw problemError("exists", say("renameMilestone", { Detail: detail }));
    }
    pins[model.id] = { name: model.name, revision, hash };
  }
  if (Object.keys(pins).length === 0) {
    throw problemError("bad-request", say("noModels", { project: JSON.stringify(project) }));
  }
  await catalog.refresh();
  const state = await projects.record(project, by, ({ milestones }) => {
    if (milestones.find(name)) {
      throw problemError("exists", say("milestoneExists", { name: JSON.stringify(name) }));
    }
    if (milestones.list().length >= MAX_MILESTONES) {
      throw problemError("too-large", say("tooManyMilestones", { n: MAX_MILESTONES }));
    }
    const present = new Set(catalog.modelsOf(project).map(({ id }) => id));
    const gone = Object.keys(pins).find((id) => !present.has(id));
    if (gone) {
      throw problemError("not-found", say("modelLeft", { name: JSON.stringify(pins[gone].name) }));
    }
    return { kind: "milestone-created", milestone: { ...request, name, pins } };
  });
  return requireMilestone(state, name);
}

export async function reviewMilestone(
  { projects }: ServiceStore,
  project: string,
  name: string,
  review: Omit<Approval, "time" | "hash">,
): Promise<SavedMilestone> {
  const { user, role } = review;
  const state = await projects.record(project, user, (state, time) => {
    const milestone = requireMilestone(state, name, role);
    const { approvals } = milestone;
    if (approvals.filter((given) => given.user === user).length >= MAX_APPROVALS_PER_USER) {
      throw problemError("too-large", say("tooManyDecisions", { n: MAX_APPROVALS_PER_USER }));
    }
    const hash = approvalHash(approvals.at(-1)?.hash ?? milestoneHash(milestone), { ...review, time });
    return { kind: "milestone-reviewed", name: milestone.name, approval: { ...review, time, hash } };
  });
  return requireMilestone(state, name);
}

/** Under the names that they had then, and in the order of those. */
export function modelsAt({ catalog }: ServiceStore, milestone: SavedMilestone): ModelEntry[] {
  const entries = Object.entries(milestone.pins).map(([id, { name }]) => {
    const entry = catalog.findModelById(id);
    if (entry) return { ...entry, name };
    const detail = say("pinnedMissing", { name: JSON.stringify(name), milestone: JSON.stringify(milestone.name) });
    throw problemError("damaged", detail);
  });
  return entries.sort((a, b) => (a.name < b.name ? -1 : 1));
}

/** For before a model is deleted, or moved to `destination`. */
export async function checkMayLeave(
  { projects, models }: ServiceStore,
  { id, name, project }: ModelEntry,
  destination?: string | null,
): Promise<void> {
  if (destination?.normalize() === project?.normalize()) return;
  const pinning = project ? (await projects.read(project)).milestones.list().find(({ pins }) => pins[id]) : undefined;
  if (pinning) {
    const cause = say("pins", { name: JSON.stringify(pinning.name), model: JSON.stringify(name) });
    throw problemError("pinned", say("mustStay", { Cause: cause }));
  }
  if (!destination) return;
  const { milestones } = await projects.read(destination);
  if (milestones.list().length === 0) return;
  const taken = (await models.handle(id).call("newestRevision")).names.find((each) => milestones.find(each));
  if (taken === undefined) return;
  const detail = say("namesBoth", { taken: JSON.stringify(taken) });
  throw problemError("exists", say("removeNameFirst", { Detail: detail }));
}

/** Undefined unless `at` names a milestone. A client must name a published one. */
export async function milestoneAt(
  { projects }: ServiceStore,
  project: string,
  at: string | undefined,
  role: string,
): Promise<SavedMilestone | undefined> {
  if (at === undefined && role !== "client") return undefined;
  if (at === undefined) throw problemError("forbidden", say("clientNeedsAt"));
  const state = await projects.read(project);
  return role === "client" ? requireMilestone(state, at, role) : state.milestones.find(at);
}

export async function modelsAtMilestone(
  store: ServiceStore,
  project: string,
  at: string | undefined,
  role: string,
): Promise<ModelEntry[] | undefined> {
  const milestone = await milestoneAt(store, project, at, role);
  return milestone && modelsAt(store, milestone);
}
