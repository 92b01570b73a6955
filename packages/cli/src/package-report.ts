import type { ExchangePackage } from "#formats";
import type { Finding } from "#protocol";
import { plural } from "./output.ts";

/** What a receiver checks against the sender's word. */
export function describePackage({ header, models, verified }: ExchangePackage): string[] {
  return [
    `Exchange package by ${header.Author ?? "no author"}, version ${header.Version ?? "none"}`,
    ...models.flatMap(({ path, fileType, attachments, origin }) => [
      `  ${path}: ${fileType}, ${plural(attachments.length, "attachment")}`,
      ...(origin ? [`    revision ${origin.revision}, hash ${origin.hash}`] : []),
    ]),
    verified ? "  Every file agrees with its checksum." : "  Not verified: checksums are absent or disagree.",
    "",
  ];
}

export function describePackageFindings(findings: readonly Finding[] = []): string[] {
  return findings.map(({ rule, message }) => `${rule}: ${message}`);
}

export function summarizePackage({ header, project, models, verified }: ExchangePackage): object {
  const listed = models.map(({ name, path, fileType, origin, attachments }) => {
    return { name, path, fileType, origin, attachments: attachments.length };
  });
  return { header, project, verified, models: listed };
}
