import { z } from "zod";
import { type ProjectGroup, projectGroup } from "#protocol";
import type { Projection, RecordOf } from "../chain/projection.ts";
import type { ControlRecord } from "./control-record.ts";
import { nameKey } from "./names.ts";

const KINDS = ["group-set", "group-removed", "member-set", "member-removed"] as const;
type GroupAct = RecordOf<ControlRecord, typeof KINDS>;

const state = z.array(
  z.object({
    project: z.string(),
    groups: z.array(projectGroup),
    members: z.array(z.tuple([z.string(), z.array(z.string())])),
  }),
);
type State = z.infer<typeof state>;

interface Mapping {
  readonly project: string;
  readonly groups: Map<string, ProjectGroup>;
  readonly members: Map<string, string[]>;
}

/** What an identity provider's groups give in each project, and which memberships came from them. */
export class Groups implements Projection<GroupAct, State> {
  readonly kinds = KINDS;
  readonly version = 1;
  readonly schema = state;
  private readonly mappings = new Map<string, Mapping>();

  /** Those that have, or had, a group. */
  projects(): string[] {
    return Array.from(this.mappings.values(), ({ project }) => project);
  }

  list(project: string): ProjectGroup[] {
    return [...(this.mappings.get(nameKey(project))?.groups.values() ?? [])];
  }

  /** By user, the groups that their membership came from. One that a manager set is not among them. */
  members(project: string): ReadonlyMap<string, readonly string[]> {
    return this.mappings.get(nameKey(project))?.members ?? new Map();
  }

  apply(record: GroupAct): void {
    const mapping = this.mappings.get(nameKey(record.project));
    if (record.kind === "group-set") this.mappingOf(record.project).groups.set(record.group.group, record.group);
    else if (record.kind === "group-removed") mapping?.groups.delete(record.name);
    else if (record.kind === "member-removed") mapping?.members.delete(record.user);
    else if (record.groups) this.mappingOf(record.project).members.set(record.member.user, record.groups);
    else mapping?.members.delete(record.member.user);
  }

  snapshot(): State {
    return Array.from(this.mappings.values(), ({ project, groups, members }) => ({
      project,
      groups: [...groups.values()],
      members: [...members],
    }));
  }

  restore(mappings: State): void {
    for (const { project, groups, members } of mappings) {
      const byName = new Map(groups.map((each) => [each.group, each]));
      this.mappings.set(nameKey(project), { project, groups: byName, members: new Map(members) });
    }
  }

  private mappingOf(project: string): Mapping {
    const mapping = this.mappings.get(nameKey(project)) ?? { project, groups: new Map(), members: new Map() };
    this.mappings.set(nameKey(project), mapping);
    return mapping;
  }
}
