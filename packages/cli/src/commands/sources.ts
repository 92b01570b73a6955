import type { SourceDifferences, SourceList } from "#protocol";
import { type Output, plural, table } from "../output.ts";
import { modelPath, Remote, type RemoteOptions, segment } from "../remote.ts";
import { describeDifference } from "./revisions.ts";

export async function listSources(model: string, options: RemoteOptions, output: Output): Promise<void> {
  const list = await new Remote(options).json<SourceList>("GET", `${modelPath(model)}/sources`);
  const rows = list.sources.map(({ source, revision }) => [source, String(revision)]);
  output.result(list, rows.length > 0 ? table([["SOURCE", "LAST FILE AT REVISION"], ...rows]) : ["No sources."]);
}

export async function showDifferences(
  model: string,
  name: string,
  options: RemoteOptions,
  output: Output,
): Promise<void> {
  const path = `${modelPath(model)}/sources/${segment(name)}/differences`;
  const pages = await new Remote(options).pages<SourceDifferences>(path, { limit: "10000" });
  const last = pages[pages.length - 1];
  const changes = pages.flatMap((page) => page.changes);
  output.result({ ...last, changes }, [
    ...changes.flatMap(describeDifference),
    `${plural(changes.length, "change")} from the last file of ${last.source}, which came at revision ${last.pushed}, to revision ${last.revision}.`,
  ]);
}
