import { type Inbox, inbox } from "#protocol";
import { hasRole, principalIn } from "../../access.ts";
import type { Api, Parts } from "../../http/api.ts";
import { projectsOf } from "../../http/guards.ts";
import { IssueShowing, shownComment } from "../../issues/showing.ts";

export function inboxRoutes(app: Api, { store }: Parts): void {
  const { catalog } = store;

  /** Others' branches with commits, on which the user has not decided since the last of them. No model is loaded. */
  async function waitingReviews(project: string, user: string): Promise<Inbox["reviews"]> {
    const reviews: Inbox["reviews"] = [];
    for (const model of catalog.activeModelsOf(project)) {
      for (const { id, name, by, from, approvals } of catalog.branches.openOf(model.id)) {
        if (by === user) continue;
        const revision = await store.revisionOf(id);
        const hasDecided = approvals.some((each) => each.user === user && each.revision === revision);
        if (revision > from && !hasDecided) reviews.push({ project, model: model.name, branch: name, by });
      }
    }
    return reviews;
  }

  app.get(
    "/me/inbox",
    {
      schema: {
        tags: ["issues"],
        summary: "List what waits for you in all your projects",
        description:
          "The open issues that are assigned to you or mention you, newest first, and the branches that you could review.",
        response: { 200: inbox },
      },
    },
    async ({ principal }) => {
      const { user } = principal;
      const found: Inbox = { assigned: [], mentions: [], reviews: [] };
      for (const project of projectsOf(catalog, principal)) {
        const placed = principalIn(catalog, principal, project);
        if (!hasRole(placed, "viewer")) continue;
        const { issues } = await store.projects.read(project);
        const showing = new IssueShowing(store, project);
        for (const issue of issues.where({ assignee: user, open: true })) {
          found.assigned.push({ ...showing.summary(issue), project });
        }
        for (const issue of issues.where({ mention: user, open: true })) {
          const comment = issue.comments.findLast(({ mentions }) => mentions.includes(user));
          if (comment) found.mentions.push({ ...showing.summary(issue), project, comment: shownComment(comment) });
        }
        if (hasRole(placed, "editor")) found.reviews.push(...(await waitingReviews(project, user)));
      }
      found.assigned.sort((a, b) => Date.parse(b.created.time) - Date.parse(a.created.time));
      found.mentions.sort((a, b) => Date.parse(b.comment.time) - Date.parse(a.comment.time));
      return found;
    },
  );
}
