import { z } from "zod";
import { approval, type Finding, milestoneState } from "#protocol";
import { approvalHash, milestoneHash } from "./approval-chain.ts";
import { packageFinding } from "./findings.ts";

export const packagedMilestone = z.object({
  name: z.string(),
  state: milestoneState,
  suitability: z.string().optional(),
  comment: z.string().optional(),
  by: z.string(),
  time: z.string(),
  pins: z.record(z.string(), z.object({ name: z.string(), revision: z.int(), hash: z.string() })),
  hash: z.string(),
  approvals: z.array(approval),
});
export type PackagedMilestone = z.infer<typeof packagedMilestone>;

interface ListedModel {
  readonly name: string;
  readonly path: string;
  readonly origin?: { readonly model: string; readonly revision: number; readonly hash: string };
}

/** The milestone against the models beside it, and each approval against what it is chained to. */
export function checkMilestone(milestone: PackagedMilestone, models: readonly ListedModel[]): Finding[] {
  const { approvals, hash } = milestone;
  const title = `the milestone ${JSON.stringify(milestone.name)}`;
  const faults = milestoneHash(milestone) === hash ? [] : [`The record of ${title} was altered.`];
  const unmatched = new Map(Object.entries(milestone.pins));
  for (const { name, path, origin } of models) {
    const pin = origin && unmatched.get(origin.model);
    if (origin) unmatched.delete(origin.model);
    if (!pin) faults.push(`${path} is no model of ${title}.`);
    else if (pin.hash !== origin.hash || pin.revision !== origin.revision || pin.name !== name) {
      faults.push(`${path} is not revision ${pin.revision} of ${JSON.stringify(pin.name)}, which ${title} pins.`);
    }
  }
  for (const { name } of unmatched.values()) faults.push(`The model ${JSON.stringify(name)} of ${title} is missing.`);
  for (const [index, given] of approvals.entries()) {
    if (approvalHash(approvals[index - 1]?.hash ?? hash, given) === given.hash) continue;
    faults.push(`Approval ${index + 1} of ${title}, by ${JSON.stringify(given.user)}, was altered or is out of place.`);
  }
  return faults.map((fault) => packageFinding("Package.Milestone", fault));
}
