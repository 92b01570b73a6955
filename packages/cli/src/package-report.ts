import type { ExchangePackage } from "#formats";
import type { Approval, Finding } from "#protocol";
import { plural } from "./output.ts";

/** What a receiver checks against the sender's word. */
export function describePackage({ header, models, milestone, verified }: ExchangePackage): string[] {
  return [
    `Exchange package by ${header.Author ?? "no author"}, version ${header.Version ?? "none"}`,
    ...models.flatMap(({ path, fileType, attachments, origin }) => [
      `  ${path}: ${fileType}, ${plural(attachments.length, "attachment")}`,
      ...(origin ? [`    revision ${origin.revision}, hash ${origin.hash}`] : []),
    ]),
    ...(milestone ? [`  Milestone ${milestone.name}: ${milestone.state} by ${milestone.by} at ${milestone.time}`] : []),
    ...(milestone?.approvals.map(describeApproval) ?? []),
    verified ? "  Every file agrees with its checksum." : "  Not verified: checksums are absent or disagree.",
    "",
  ];
}

export function describeApproval({ decision, user, organization, role, time, comment }: Approval): string {
  const who = `${user} (${organization ? `${role}, ${organization}` : role})`;
  return `  ${decision === "approve" ? "Approved" : "Rejected"} by ${who} at ${time}${comment ? `: ${JSON.stringify(comment)}` : ""}`;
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
