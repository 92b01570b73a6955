import type { MemberRequest, ProjectGroup, ProjectGroupList } from "#protocol";
import type { Http } from "../connection/http.ts";
import { segment } from "../models/revisions.ts";

/** The identity provider's groups that give memberships. For managers. */
export interface Groups {
  groups(): Promise<ProjectGroupList["groups"]>;
  /** Those in the group become members when they next sign in, or their session is refreshed. */
  setGroup(group: string, member: MemberRequest): Promise<ProjectGroup>;
  /** With the memberships that it gave. */
  removeGroup(group: string): Promise<void>;
}

export function groupsOf(http: Http): Groups {
  return {
    groups: async () => (await http.json<ProjectGroupList>("GET", "/groups")).groups,
    setGroup: async (group, json) => http.json("PUT", `/groups/${segment(group)}`, { json }),
    removeGroup: async (group) => http.json("DELETE", `/groups/${segment(group)}`),
  };
}
