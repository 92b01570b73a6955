import { z } from "zod";
import { say } from "#messages/exchange-files";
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
  const title = say("milestone", { name: JSON.stringify(milestone.name) });
  const faults = milestoneHash(milestone) === hash ? [] : [say("recordAltered", { Title: title })];
  const unmatched = new Map(Object.entries(milestone.pins));
  for (const { name, path, origin } of models) {
    const pin = origin && unmatched.get(origin.model);
    if (origin) unmatched.delete(origin.model);
    if (!pin) faults.push(say("foreignModel", { path, Title: title }));
    else if (pin.hash !== origin.hash || pin.revision !== origin.revision || pin.name !== name) {
      faults.push(say("otherRevision", { path, revision: pin.revision, name: JSON.stringify(pin.name), Title: title }));
    }
  }
  for (const { name } of unmatched.values())
    faults.push(say("modelMissing", { name: JSON.stringify(name), Title: title }));
  for (const [index, given] of approvals.entries()) {
    if (approvalHash(approvals[index - 1]?.hash ?? hash, given) === given.hash) continue;
    faults.push(say("approvalAltered", { index: index + 1, Title: title, user: JSON.stringify(given.user) }));
  }
  return faults.map((fault) => packageFinding("Package.Milestone", fault));
}
