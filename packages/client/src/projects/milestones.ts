import type { ApprovalRequest, Milestone, MilestoneRequest, ProjectDiff } from "#protocol";
import type { Http } from "../connection/http.ts";
import { segment } from "../models/revisions.ts";

export interface Milestones {
  /** Pins the newest revision of each model that is not archived. */
  createMilestone(milestone: MilestoneRequest): Promise<Milestone>;
  /** Newest first. */
  milestones(): Promise<Milestone[]>;
  milestone(name: string): Promise<Milestone>;
  /** Approves or rejects it. */
  reviewMilestone(name: string, review: ApprovalRequest): Promise<Milestone>;
  /** The net changes between two milestones, or without `to` between one and now. */
  diff(from: string, to?: string): Promise<Omit<ProjectDiff, "next">>;
}

export function milestonesOf(http: Http): Milestones {
  const path = (name: string): string => `/milestones/${segment(name)}`;
  return {
    createMilestone: (json) => http.json("POST", "/milestones", { json }),
    milestones: async () => (await http.json<{ milestones: Milestone[] }>("GET", "/milestones")).milestones,
    milestone: async (name) => http.json("GET", path(name)),
    reviewMilestone: async (name, json) => http.json("POST", `${path(name)}/approvals`, { json }),
    async diff(from, to) {
      const pages: ProjectDiff[] = [];
      do pages.push(await http.json("GET", "/diff", { query: { from, to, after: pages.at(-1)?.next } }));
      while (pages.at(-1)?.next !== undefined);
      return { models: pages[0].models, changes: pages.flatMap(({ changes }) => changes) };
    },
  };
}
