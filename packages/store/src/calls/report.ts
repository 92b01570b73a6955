import { inSlices, reportAsHtml, reportAsXlsx } from "#formats";
import type { Language } from "#messages";
import type { ModelState } from "#model";
import type { FindingsReport, ReportedModel } from "#protocol";
import { reportOn } from "#validation";
import { stateAt } from "../history/past.ts";
import { type Download, download } from "./results.ts";
import { revisionOf, type Target } from "./target.ts";

export function revisionAt({ model }: Target, at?: string): Promise<number> {
  return revisionOf(model, at);
}

/** One model's part of a report. */
export async function reportPart(
  { model }: Target,
  revision: number,
  since?: number,
): Promise<Omit<ReportedModel, "model">> {
  const indexed = async (at: number): Promise<ModelState> => {
    const state = await stateAt(model, at);
    await inSlices(state.indexClasses());
    return state;
  };
  return inSlices(reportOn(await indexed(revision), since === undefined ? undefined : await indexed(since)));
}

/** A call, so that a large report is not written on the main thread. */
export async function reportFile(
  _: Target,
  report: FindingsReport,
  format: "html" | "xlsx",
  language?: Language,
): Promise<Download> {
  return download(
    [format === "html" ? Buffer.from(reportAsHtml(report, language)) : await reportAsXlsx(report, language)],
    {},
  );
}
