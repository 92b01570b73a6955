import type { ExchangePackage } from "#formats";
import type { Approval, Finding } from "#protocol";
import { t } from "../texts/files.ts";
import { term } from "../texts/terms.ts";

/** What a receiver checks against the sender's word. */
export function describePackage({ header, models, milestone, verified }: ExchangePackage): string[] {
  return [
    t("packageHeading", { author: header.Author ?? t("noAuthor"), version: header.Version ?? t("noVersion") }),
    ...models.flatMap(({ path, fileType, attachments, origin }) => [
      t("packageModel", { path, fileType, n: attachments.length }),
      ...(origin ? [t("packageRevision", { revision: origin.revision, hash: origin.hash })] : []),
    ]),
    ...(milestone
      ? [
          t("packageMilestone", {
            name: milestone.name,
            state: term(milestone.state),
            by: milestone.by,
            time: milestone.time,
          }),
        ]
      : []),
    ...(milestone?.approvals.map(describeApproval) ?? []),
    verified ? t("checksumsAgree") : t("notVerified"),
    "",
  ];
}

export function describeApproval({ decision, user, organization, role, time, comment }: Approval): string {
  const who = `${user} (${organization ? `${role}, ${organization}` : role})`;
  return t("packageDecision", {
    decision: decision === "approve" ? t("approved") : t("rejected"),
    who,
    time,
    comment: comment ? `: ${JSON.stringify(comment)}` : "",
  });
}

export function describePackageFindings(findings: readonly Finding[] = []): string[] {
  return findings.map(({ rule, message }) => `${rule}: ${message}`);
}

export function summarizePackage({ header, project, milestone, models, verified }: ExchangePackage): object {
  const listed = models.map(({ name, path, fileType, origin, attachments }) => {
    return { name, path, fileType, origin, attachments: attachments.length };
  });
  return { header, project, milestone, verified, models: listed };
}
