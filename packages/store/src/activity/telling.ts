import { say } from "#messages/activity";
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
  const names = { name: JSON.stringify(name), model: JSON.stringify(model) };
  const told = (kind: Told["kind"], detail: string, more?: Partial<Told>): Told => ({
    kind,
    name,
    model,
    detail,
    ...more,
  });
  switch (record.kind) {
    case "branch-created": {
      const { from: revision, description: message, source } = record.branch;
      return source === undefined
        ? told("branch.created", say("branchMade", { ...names, revision }), { revision, message })
        : told("branch.proposed", say("branchProposed", names), { revision, message, source: source ?? undefined });
    }
    case "branch-reviewed": {
      const { decision, organization, revision, comment: message } = record.approval;
      const kind = decision === "approve" ? "branch.approved" : "branch.rejected";
      const detail = say("branchReviewed", { ...names, decision, revision });
      return told(kind, detail, { decision, organization, revision, message });
    }
    case "branch-merged": {
      const { revision } = record;
      return told("branch.merged", say("branchMerged", { ...names, revision }), { revision });
    }
    case "branch-closed":
      return told("branch.closed", say("branchClosed", { ...names, lost: Boolean(record.lost) }));
  }
}

export function tellProjectAct(
  record: ProjectRecord,
  earlier: readonly { readonly item: ActivityItem }[],
): Told | undefined {
  switch (record.kind) {
    case "schedule-saved": {
      const { name } = record.schedule;
      return { kind: "schedule.saved", name, detail: say("savedSchedule", { name: JSON.stringify(name) }) };
    }
    case "schedule-deleted": {
      const { name } = record;
      return { kind: "schedule.deleted", name, detail: say("deletedSchedule", { name: JSON.stringify(name) }) };
    }
    case "milestone-created": {
      const { name, state, suitability, comment: message } = record.milestone;
      const detail = say("madeMilestone", { name: JSON.stringify(name), state });
      return { kind: "milestone.created", name, state, suitability, message, detail };
    }
    case "milestone-reviewed": {
      const { decision, organization, comment: message } = record.approval;
      const isIt = ({ kind, name }: ActivityItem): boolean =>
        kind === "milestone.created" && nameKey(name) === nameKey(record.name);
      const { name = record.name, state } = earlier.findLast(({ item }) => isIt(item))?.item ?? {};
      const kind = decision === "approve" ? "milestone.approved" : "milestone.rejected";
      const detail = say("reviewedMilestone", { name: JSON.stringify(name), decision });
      return { kind, name, state, decision, organization, message, detail };
    }
    case "offset-set": {
      const { name, offset } = record;
      const detail = say("offset", { name: JSON.stringify(name), isSet: Boolean(offset) });
      return { kind: "offset.set", name, detail };
    }
    case "rule-set":
      return { kind: "rules.changed", name: record.rule.name, detail: ruleInWords(record.rule) };
    default:
      return undefined;
  }
}
