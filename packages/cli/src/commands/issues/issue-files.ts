import type { BcfImport } from "#protocol";
import { type Output, size } from "../../output.ts";
import { download } from "../../remote/download.ts";
import { Remote, type RemoteOptions } from "../../remote/remote.ts";
import { uploadWithRetries } from "../../remote/upload.ts";
import { checkBcfName } from "../../reports/findings.ts";
import { t } from "../../texts/issues.ts";
import { issuesPath } from "./issues.ts";

export async function importBcf(project: string, file: string, options: RemoteOptions, output: Output): Promise<void> {
  const remote = new Remote(options);
  const report = await uploadWithRetries(file, t("merging"), output, (content) =>
    remote.json<BcfImport>("POST", `${issuesPath(project)}/bcf`, content),
  );
  const { added, updated, unchanged, notes } = report;
  output.result(report, [t("issuesMerged", { file, added, updated, unchanged }), ...notes]);
}

export async function exportBcf(
  project: string,
  options: RemoteOptions & { readonly output: string; readonly bcfVersion: string },
  output: Output,
): Promise<void> {
  const { output: file, bcfVersion: version } = options;
  checkBcfName(file, "--output");
  const response = await new Remote(options).open("GET", `${issuesPath(project)}/bcf`, { query: { version } });
  const { bytes } = await download(response, file, {
    progress: (count) => output.transferred(t("writing", { file }), count),
  });
  output.result({ file, version, bytes }, [t("wroteIssues", { file, version, bytes: size(bytes) })]);
}
