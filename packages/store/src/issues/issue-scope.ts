import { type IssueAct, type IssueActor, type Issues, mentionsIn, type Stamp } from "#issues";
import type { ServiceStore } from "../store.ts";

/** Whose issues, and who acts on them. */
export interface IssueScope {
  readonly store: ServiceStore;
  readonly project: string;
  readonly actor: IssueActor;
}

/** Stores all that `decide` returns, or nothing. It runs on the newest state, and again after a lost race. */
export async function recordIssues(
  { store, project, actor: { user } }: IssueScope,
  decide: (issues: Issues, stamp: Stamp) => readonly IssueAct[],
): Promise<Issues> {
  return (await store.projects.record(project, user, ({ issues }, time) => decide(issues, { user, time }))).issues;
}

/** The newest revision of each of the project's models, by id. */
export async function projectRevisions({ store, project }: Omit<IssueScope, "actor">): Promise<Record<string, number>> {
  const models = store.catalog.modelsOf(project);
  return Object.fromEntries(await Promise.all(models.map(async ({ id }) => [id, await store.revisionOf(id)])));
}

/** The members that a comment's text mentions. */
export function mentionedIn({ store, project }: Omit<IssueScope, "actor">, text: string): string[] {
  if (!text.includes("@")) return [];
  const members = store.catalog.members.list(project).filter(({ role }) => role !== "client");
  return mentionsIn(
    text,
    members.map(({ user }) => user),
  );
}
