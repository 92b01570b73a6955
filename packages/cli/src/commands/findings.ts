import type { Finding } from "#protocol";
import { groupFindings } from "#validation";
import { download } from "../download.ts";
import { EXIT_REFUSED } from "../failure.ts";
import { checkBcfName, describeGroups } from "../finding-report.ts";
import type { Output } from "../output.ts";
import { modelPath, Remote, type RemoteOptions } from "../remote.ts";

interface FindingsOptions extends RemoteOptions {
  readonly severity?: string;
  readonly rule?: string;
  readonly entity?: string;
  readonly bcf?: string;
  readonly all?: boolean;
}

export async function showFindings(model: string, options: FindingsOptions, output: Output): Promise<number> {
  const { severity, rule, entity, all, bcf } = options;
  if (bcf !== undefined) checkBcfName(bcf);
  const remote = new Remote(options, output);
  const query = { severity, rule, entity, limit: "10000" };
  const findings = await remote.list<Finding>("findings", query, modelPath(model));
  if (bcf !== undefined) {
    const response = await remote.open("GET", `${modelPath(model)}/findings/bcf`, {
      query: { severity, rule, entity },
    });
    await download(response, bcf, { progress: () => output.progress(`Writing ${bcf}`) });
  }
  const groups = groupFindings(findings, all ? Number.POSITIVE_INFINITY : undefined);
  output.result({ findings }, describeGroups(groups, model));
  return groups.some((group) => group.severity === "error") ? EXIT_REFUSED : 0;
}
