import type { Branch, BranchApprovalRequest } from "#protocol";
import type { Output } from "../../output.ts";
import { branchPath, modelPath, Remote, type RemoteOptions } from "../../remote/remote.ts";
import { table } from "../../reports/text-table.ts";
import { headings } from "../../texts/headings.ts";
import { t } from "../../texts/merging.ts";
import { term } from "../../texts/terms.ts";

export async function createBranch(
  model: string,
  name: string,
  options: RemoteOptions & { readonly from?: string; readonly description?: string },
  output: Output,
): Promise<void> {
  const body = JSON.stringify({ name, from: options.from, description: options.description });
  const made = await new Remote(options).json<Branch>("POST", `${modelPath(model)}/branches`, { body });
  output.result(made, [t("forked", { name: made.name, from: made.from, model })]);
}

export async function listBranches(
  model: string,
  options: RemoteOptions & { readonly state?: string },
  output: Output,
): Promise<void> {
  const query = { state: options.state };
  const list = await new Remote(options).json<{ branches: Branch[] }>("GET", `${modelPath(model)}/branches`, { query });
  const rows = list.branches.map(({ name, state, ended, from, revision, by, created, source, description = "" }) => [
    name,
    ended?.revision === undefined ? term(state) : t("mergedAs", { revision: ended.revision }),
    String(from),
    String(revision),
    by,
    created,
    source === undefined ? "" : (source ?? t("noSource")),
    description,
  ]);
  const heading = headings("NAME", "STATE", "FROM", "REVISION", "BY", "CREATED", "PROPOSED FROM", "DESCRIPTION");
  output.result(list, rows.length > 0 ? table([heading, ...rows]) : [t("noBranches")]);
}

export async function decide(
  model: string,
  name: string,
  decision: BranchApprovalRequest["decision"],
  options: RemoteOptions & Omit<BranchApprovalRequest, "decision">,
  output: Output,
): Promise<void> {
  const body = JSON.stringify({ decision, comment: options.comment, revision: options.revision });
  const branch = await new Remote(options).json<Branch>("POST", `${branchPath(model, name)}/approvals`, { body });
  const done = decision === "approve" ? t("approved") : t("rejected");
  output.result(branch, [t("branchDecided", { done, name: branch.name, revision: branch.approvals.at(-1)?.revision })]);
}

export async function closeBranch(model: string, name: string, options: RemoteOptions, output: Output): Promise<void> {
  await new Remote(options).delete(branchPath(model, name));
  output.result({ closed: name }, [t("branchClosed", { name })]);
}
