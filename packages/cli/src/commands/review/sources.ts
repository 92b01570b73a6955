import type { SourceDifferences, SourceList } from "#protocol";
import type { Output } from "../../output.ts";
import { modelPath, Remote, type RemoteOptions, segment } from "../../remote/remote.ts";
import { describeDifference } from "../../reports/differences.ts";
import { table } from "../../reports/text-table.ts";
import { headings } from "../../texts/headings.ts";
import { t } from "../../texts/merging.ts";

export async function listSources(model: string, options: RemoteOptions, output: Output): Promise<void> {
  const list = await new Remote(options).json<SourceList>("GET", `${modelPath(model)}/sources`);
  const rows = list.sources.map(({ source, revision }) => [source, String(revision)]);
  output.result(
    list,
    rows.length > 0 ? table([headings("SOURCE", "LAST FILE AT REVISION"), ...rows]) : [t("noSources")],
  );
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
    t("changesFromSource", { n: changes.length, source: last.source, pushed: last.pushed, revision: last.revision }),
  ]);
}
