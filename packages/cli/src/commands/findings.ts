import type { Finding } from "#protocol";
import { groupFindings } from "#validation";
import { EXIT_REFUSED } from "../failure.ts";
import { describeGroups } from "../finding-report.ts";
import type { Output } from "../output.ts";
import { modelPath, Remote, type RemoteOptions } from "../remote.ts";

interface FindingsOptions extends RemoteOptions {
  readonly severity?: string;
  readonly rule?: string;
  readonly entity?: string;
  readonly all?: boolean;
}

export async function showFindings(model: string, options: FindingsOptions, output: Output): Promise<number> {
  const { severity, rule, entity, all } = options;
  const query = { severity, rule, entity, limit: "10000" };
  const findings = await new Remote(options).list<Finding>("findings", query, modelPath(model));
  const groups = groupFindings(findings, all ? Number.POSITIVE_INFINITY : undefined);
  output.result({ findings }, describeGroups(groups, model));
  return groups.some((group) => group.severity === "error") ? EXIT_REFUSED : 0;
}
