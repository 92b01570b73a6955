import type { Finding, FindingGroup } from "#protocol";
import { UsageError } from "../failure.ts";
import { counted } from "../texts/counts.ts";
import { t } from "../texts/findings.ts";
import { term } from "../texts/terms.ts";

const SEVERITIES = ["error", "warning", "note"] as const;

/** Each group with its count and examples, and then the totals of `subject`. */
export function describeGroups(groups: readonly FindingGroup[], subject: string): string[] {
  const totals = SEVERITIES.map((severity) => {
    const total = groups.reduce((sum, group) => sum + (group.severity === severity ? group.count : 0), 0);
    return counted(total, severity);
  });
  return [...groups.flatMap(describeGroup), `${subject}: ${totals.join(", ")}`];
}

/** Keeps `--bcf` from replacing a model that was named by mistake. */
export function checkBcfName(file: string, flag = "--bcf"): void {
  if (!/\.bcf(zip)?$/i.test(file)) throw new UsageError(t("bcfExtension", { flag, file }));
}

function describeGroup({ severity, rule, count, examples }: FindingGroup): string[] {
  return [
    `${term(severity)} ${rule} (${count})`,
    ...examples.map((finding) => `  ${placeOf(finding)}: ${finding.message}`),
    ...(count > examples.length ? [t("moreOfRule", { count: count - examples.length })] : []),
    "",
  ];
}

function placeOf({ line, instance, globalId }: Finding): string {
  return (
    [line && t("line", { line }), instance !== null && `#${instance}`, globalId].filter(Boolean).join(" ") ||
    t("wholeFile")
  );
}
