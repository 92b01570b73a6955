import type { ApprovalRequest, Milestone, MilestoneRequest, ProjectDiff } from "#protocol";
import type { Output } from "../../output.ts";
import { projectPath, Remote, type RemoteOptions, segment } from "../../remote/remote.ts";
import { describeDifference } from "../../reports/differences.ts";
import { describeApproval } from "../../reports/packages.ts";
import { table } from "../../reports/text-table.ts";
import { headings } from "../../texts/headings.ts";
import { t } from "../../texts/history.ts";
import { term } from "../../texts/terms.ts";

export async function createMilestone(
  project: string,
  name: string,
  options: RemoteOptions & Omit<MilestoneRequest, "name">,
  output: Output,
): Promise<void> {
  const { state, suitability, comment } = options;
  const body = JSON.stringify({ name, state, suitability, comment });
  const made = await new Remote(options).json<Milestone>("POST", `${projectPath(project)}/milestones`, { body });
  output.result(made, describe(made));
}

export async function listMilestones(project: string, options: RemoteOptions, output: Output): Promise<void> {
  const list = await new Remote(options).json<{ milestones: Milestone[] }>("GET", `${projectPath(project)}/milestones`);
  const rows = list.milestones.map(({ name, state, suitability = "", time, approvals, supersededBy }) => {
    const last = [...new Map(approvals.map(({ user, decision }) => [user, decision])).values()];
    const approved = last.filter((decision) => decision === "approve").length;
    return [name, term(state), suitability, time, String(approved), String(last.length - approved), supersededBy ?? ""];
  });
  const heading = headings("NAME", "STATE", "SUITABILITY", "TIME", "APPROVED", "REJECTED", "SUPERSEDED BY");
  output.result(list, rows.length > 0 ? table([heading, ...rows]) : [t("noMilestones")]);
}

export async function showMilestone(
  project: string,
  name: string,
  options: RemoteOptions,
  output: Output,
): Promise<void> {
  const found = await new Remote(options).json<Milestone>("GET", milestonePath(project, name));
  output.result(found, describe(found));
}

export async function review(
  project: string,
  name: string,
  decision: ApprovalRequest["decision"],
  options: RemoteOptions & { readonly comment?: string },
  output: Output,
): Promise<void> {
  const body = JSON.stringify({ decision, comment: options.comment });
  const reviewed = await new Remote(options).json<Milestone>("POST", `${milestonePath(project, name)}/approvals`, {
    body,
  });
  output.result(reviewed, describe(reviewed));
}

export async function compare(
  project: string,
  from: string,
  to: string | undefined,
  options: RemoteOptions,
  output: Output,
): Promise<void> {
  const pages = await new Remote(options).pages<ProjectDiff>(`${projectPath(project)}/diff`, {
    from,
    to,
    limit: "10000",
  });
  const [{ models }] = pages;
  const changes = pages.flatMap((page) => page.changes);
  const lines = models.flatMap(({ model, formerName, from: earlier, to: later }) => {
    const title = formerName === undefined ? model : t("formerly", { model, formerName });
    if (earlier === null) return [t("modelAdded", { title, later })];
    if (later === null) return [t("modelDropped", { title })];
    const own = changes.filter((change) => change.model === model);
    const details = own.flatMap(describeDifference).map((line) => `  ${line}`);
    return [t("modelChanged", { title, n: own.length, earlier, later }), ...details];
  });
  output.result({ models, changes }, lines);
}

const milestonePath = (project: string, name: string): string => `${projectPath(project)}/milestones/${segment(name)}`;

function describe(milestone: Milestone): string[] {
  const { name, state, suitability, comment, by, time, supersededBy, revisions, hashes, approvals } = milestone;
  return [
    t("milestoneState", {
      name,
      state: term(state),
      suitability: suitability ? t("suitability", { suitability }) : "",
      by,
      time,
    }),
    ...(comment ? [`  ${comment}`] : []),
    ...(supersededBy === null ? [] : [t("superseded", { supersededBy })]),
    ...Object.keys(revisions).map((model) => t("pinned", { model, revision: revisions[model], hash: hashes[model] })),
    ...approvals.map(describeApproval),
  ];
}
