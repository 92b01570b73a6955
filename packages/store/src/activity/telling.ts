import type { ActivityItem } from "#protocol";
import { wordsOf } from "../audit/record-words.ts";
import type { BranchStep } from "../catalog/branch-records.ts";
import type { ControlRecord } from "../catalog/control-record.ts";
import { nameKey } from "../catalog/names.ts";
import type { ProjectRecord } from "../projects/project-record.ts";
import { ruleInWords } from "../projects/rules.ts";

export type Told = Omit<ActivityItem, "id" | "time" | "user"> & { readonly user?: string | null };

/** With the name of the project. */
export function tellMembership(record: ControlRecord): [string, Told] | undefined {
  const detail = (): string => wordsOf(record)?.detail ?? "";
  switch (record.kind) {
    case "member-set": {
      const { user, role, organization } = record.member;
      return [record.project, { kind: "member.set", name: user, role, organization, detail: detail() }];
    }
    case "member-removed":
      return [record.project, { kind: "member.removed", name: record.user, detail: detail() }];
    case "organization-set":
      return [record.project, { kind: "organization.set", name: record.organization.name, detail: detail() }];
    case "organization-removed":
      return [record.project, { kind: "organization.removed", name: record.name, detail: detail() }];
    default:
      return undefined;
  }
}

/** `name` is the branch's, and `model` the name of its model. */
export function tellBranchStep(record: BranchStep, name: string, model: string): Told {
  const told = (kind: Told["kind"], verb: string, more?: Partial<Told>, end = ""): Told => {
    const detail = `${verb} the branch ${JSON.stringify(name)} of ${JSON.stringify(model)}${end}.`;
    return { kind, name, model, detail, ...more };
  };
  switch (record.kind) {
    case "branch-created": {
      const { from: revision, description: message, source } = record.branch;
      return source === undefined
        ? told("branch.created", "Made", { revision, message }, ` from revision ${revision}`)
        : told("branch.proposed", "Proposed a file as", { revision, message, source: source ?? undefined });
    }
    case "branch-reviewed": {
      const { decision, organization, revision, comment: message } = record.approval;
      const [kind, verb] =
        decision === "approve"
          ? (["branch.approved", "Approved"] as const)
          : (["branch.rejected", "Rejected"] as const);
      return told(kind, verb, { decision, organization, revision, message }, ` at its revision ${revision}`);
    }
    case "branch-merged":
      return told("branch.merged", "Merged", { revision: record.revision }, ` as revision ${record.revision}`);
    case "branch-closed":
      return told("branch.closed", record.lost ? "Gave up" : "Closed");
  }
}

export function tellProjectAct(
  record: ProjectRecord,
  earlier: readonly { readonly item: ActivityItem }[],
): Told | undefined {
  switch (record.kind) {
    case "schedule-saved": {
      const { name } = record.schedule;
      return { kind: "schedule.saved", name, detail: `Saved the schedule ${JSON.stringify(name)}.` };
    }
    case "schedule-deleted": {
      const { name } = record;
      return { kind: "schedule.deleted", name, detail: `Deleted the schedule ${JSON.stringify(name)}.` };
    }
    case "milestone-created": {
      const { name, state, suitability, comment: message } = record.milestone;
      const detail = `${state === "published" ? "Published" : "Shared"} the milestone ${JSON.stringify(name)}.`;
      return { kind: "milestone.created", name, state, suitability, message, detail };
    }
    case "milestone-reviewed": {
      const { decision, organization, comment: message } = record.approval;
      const isIt = ({ kind, name }: ActivityItem): boolean =>
        kind === "milestone.created" && nameKey(name) === nameKey(record.name);
      const { name = record.name, state } = earlier.findLast(({ item }) => isIt(item))?.item ?? {};
      const [kind, verb] =
        decision === "approve"
          ? (["milestone.approved", "Approved"] as const)
          : (["milestone.rejected", "Rejected"] as const);
      const detail = `${verb} the milestone ${JSON.stringify(name)}.`;
      return { kind, name, state, decision, organization, message, detail };
    }
    case "offset-set": {
      const { name, offset } = record;
      const detail = `${offset ? "Set" : "Removed"} the offset of the model ${JSON.stringify(name)}.`;
      return { kind: "offset.set", name, detail };
    }
    case "rule-set":
      return { kind: "rules.changed", name: record.rule.name, detail: ruleInWords(record.rule) };
    default:
      return undefined;
  }
}
