import { z } from "zod";
import type { Grant, Organization } from "#protocol";
import type { Projection, RecordOf } from "../chain/projection.ts";
import { type ControlRecord, type MemberEntry, memberEntry, organizationEntry } from "./control-record.ts";
import { nameKey } from "./names.ts";

const KINDS = ["member-set", "member-removed", "organization-set", "organization-removed"] as const;
type MemberAct = RecordOf<ControlRecord, typeof KINDS>;

const state = z.array(
  z.object({ project: z.string(), members: z.array(memberEntry), organizations: z.array(organizationEntry) }),
);
type State = z.infer<typeof state>;

/** Someone's rights in the project may have changed. */
export interface RightsEvent {
  readonly kind: "rights-changed";
  readonly project: string;
}

interface Team {
  readonly project: string;
  readonly members: Map<string, MemberEntry>;
  readonly organizations: Map<string, Organization>;
}

/** Who is in which project, and what they may write. Grants name models by their ids. Users' names match exactly. */
export class Members implements Projection<MemberAct, State> {
  readonly kinds = KINDS;
  readonly version = 1;
  readonly schema = state;
  private readonly teams = new Map<string, Team>();

  constructor(private readonly tell: (event: RightsEvent) => void) {}

  find(project: string | null | undefined, user: string): MemberEntry | undefined {
    return project ? this.teams.get(nameKey(project))?.members.get(user) : undefined;
  }

  list(project: string): MemberEntry[] {
    return [...(this.teams.get(nameKey(project))?.members.values() ?? [])];
  }

  organizations(project: string): Organization[] {
    return [...(this.teams.get(nameKey(project))?.organizations.values() ?? [])];
  }

  projectsOf(user: string): string[] {
    return [...this.teams.values()].flatMap(({ project, members }) => (members.has(user) ? project : []));
  }

  /** The member's own and their organization's. Undefined if nothing narrows what they write, and none for a reader. */
  grantsOf(project: string, { role, write, organization }: MemberEntry): readonly Grant[] | undefined {
    if (role !== "editor") return role === "manager" ? undefined : [];
    const shared = organization && this.teams.get(nameKey(project))?.organizations.get(nameKey(organization));
    return shared ? [...(write ?? []), ...shared.write] : write;
  }

  apply(record: MemberAct): void {
    const { members, organizations } = this.teamOf(record.project);
    if (record.kind === "member-set") members.set(record.member.user, record.member);
    else if (record.kind === "member-removed") members.delete(record.user);
    else if (record.kind === "organization-set")
      organizations.set(nameKey(record.organization.name), record.organization);
    else organizations.delete(nameKey(record.name));
    this.tell({ kind: "rights-changed", project: record.project });
  }

  snapshot(): State {
    return Array.from(this.teams.values(), ({ project }) => ({
      project,
      members: this.list(project),
      organizations: this.organizations(project),
    }));
  }

  restore(teams: State): void {
    for (const { project, members, organizations } of teams) {
      const team = this.teamOf(project);
      for (const each of members) team.members.set(each.user, each);
      for (const each of organizations) team.organizations.set(nameKey(each.name), each);
    }
  }

  private teamOf(project: string): Team {
    const team = this.teams.get(nameKey(project)) ?? { project, members: new Map(), organizations: new Map() };
    this.teams.set(nameKey(project), team);
    return team;
  }
}
