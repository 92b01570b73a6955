import type { Finding } from "#protocol";

type Ranked = Pick<Finding, "kind" | "severity">;

const SEVERITIES = ["error", "warning", "note"];

/** One digit, lowest first: what fails the project's own requirements, and then the rest, each by severity. */
export function priorityOf({ kind, severity }: Ranked): number {
  return SEVERITIES.indexOf(severity) + (kind === "ids" && severity !== "note" ? 0 : SEVERITIES.length);
}

export const byPriority = (a: Ranked, b: Ranked): number => priorityOf(a) - priorityOf(b);
