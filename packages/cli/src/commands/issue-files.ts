import type { BcfImport } from "#protocol";
import { download } from "../download.ts";
import { checkBcfName } from "../finding-report.ts";
import { type Output, size } from "../output.ts";
import { Remote, type RemoteOptions } from "../remote.ts";
import { uploadWithRetries } from "../upload.ts";
import { issuesPath } from "./issues.ts";

export async function importBcf(project: string, file: string, options: RemoteOptions, output: Output): Promise<void> {
  const remote = new Remote(options);
  const report = await uploadWithRetries(file, "Merging", output, (content) =>
    remote.json<BcfImport>("POST", `${issuesPath(project)}/bcf`, content),
  );
  const { added, updated, unchanged, notes } = report;
  output.result(report, [`Issues of ${file}: ${added} added, ${updated} updated, ${unchanged} unchanged.`, ...notes]);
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
    progress: (count) => output.transferred(`Writing ${file}`, count),
  });
  output.result({ file, version, bytes }, [`Wrote the issues to ${file}, as BCF ${version} (${size(bytes)}).`]);
}
