import type { Grant, Member, MemberList, MemberRequest, Organization, ProjectSummary } from "#protocol";
import type { Http } from "../connection/http.ts";
import { segment } from "../models/revisions.ts";

export interface Membership {
  /** Makes the project, unless it exists. */
  create(): Promise<ProjectSummary>;
  /** Its models, and your role. */
  summary(): Promise<ProjectSummary>;
  members(): Promise<MemberList>;
  /** Replaces their role and grants. */
  setMember(user: string, member: MemberRequest): Promise<Member>;
  removeMember(user: string): Promise<void>;
  /** What its editors may write, beside their own grants. */
  setOrganization(name: string, write: Grant[]): Promise<Organization>;
  removeOrganization(name: string): Promise<void>;
}

export function membershipOf(http: Http): Membership {
  return {
    create: () => http.json("PUT", "", { json: {} }),
    summary: () => http.json("GET", ""),
    members: () => http.json("GET", "/members"),
    setMember: async (user, json) => http.json("PUT", `/members/${segment(user)}`, { json }),
    removeMember: async (user) => http.json("DELETE", `/members/${segment(user)}`),
    setOrganization: async (name, write) => http.json("PUT", `/organizations/${segment(name)}`, { json: { write } }),
    removeOrganization: async (name) => http.json("DELETE", `/organizations/${segment(name)}`),
  };
}
