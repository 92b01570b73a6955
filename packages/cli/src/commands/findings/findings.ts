import type { Finding, FindingPage } from "#protocol";
import { byPriority, groupFindings } from "#validation";
import { EXIT_REFUSED, UsageError } from "../../failure.ts";
import type { Output } from "../../output.ts";
import { download } from "../../remote/download.ts";
import { modelPath, Remote, type RemoteOptions } from "../../remote/remote.ts";
import { checkBcfName, describeGroups } from "../../reports/findings.ts";
import { t } from "../../texts/findings.ts";

interface FindingsOptions extends RemoteOptions {
  readonly severity?: string;
  readonly rule?: string;
  readonly entity?: string;
  readonly at?: string;
  readonly waived?: string;
  readonly bcf?: string;
  readonly topics?: string;
  readonly all?: boolean;
}

export async function showFindings(model: string, options: FindingsOptions, output: Output): Promise<number> {
  const { severity, rule, entity, at, waived, all, bcf, topics } = options;
  if (bcf !== undefined) checkBcfName(bcf);
  else if (topics !== undefined) throw new UsageError(t("topicsNeedBcf"));
  const remote = new Remote(options, output);
  const filter = { severity, rule, entity, at, waived };
  const pages = await remote.pages<FindingPage>(`${modelPath(model)}/findings`, { ...filter, limit: "10000" });
  const findings = pages.flatMap((page) => page.findings);
  if (bcf !== undefined) {
    const response = await remote.open("GET", `${modelPath(model)}/findings/bcf`, { query: { ...filter, topics } });
    await download(response, bcf, { progress: () => output.progress(t("writingBcf", { bcf })) });
  }
  const groups = groupFindings(findings.map(withReason), all ? Number.POSITIVE_INFINITY : undefined).sort(byPriority);
  const leftOut = waived === undefined ? pages[0].waived : undefined;
  output.result({ findings, waived: pages[0].waived }, [
    ...describeGroups(groups, model),
    ...(leftOut ? [t("waivedLeftOut", { leftOut })] : []),
  ]);
  return findings.some((finding) => finding.severity === "error" && !finding.waiver) ? EXIT_REFUSED : 0;
}

function withReason(finding: Finding): Finding {
  const { waiver, message } = finding;
  return waiver
    ? { ...finding, message: t("waivedBy", { message, user: waiver.user, reason: waiver.reason }) }
    : finding;
}
