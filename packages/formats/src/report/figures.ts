import type { FindingsReport, ReportCounts, ReportedModel, ReportedSpecification } from "#protocol";
import type { ReportTexts } from "./texts.ts";

export type Figures = Pick<ReportedSpecification, keyof ReportCounts | "before" | "fixed"> & {
  /** Absent with nothing to compare with. */
  readonly added?: number;
};

export type Result = "passes" | "fails" | "waived" | "appliesToNothing";

/** From 0 to 1. Undefined where there is nothing to judge. */
export function passRate({ passed, failed, waived }: ReportCounts): number | undefined {
  const all = passed + failed + waived;
  return all === 0 ? undefined : passed / all;
}

export function resultOf({ passed, failed, waived }: ReportCounts): Result {
  if (failed > 0) return "fails";
  if (waived > 0) return "waived";
  return passed > 0 ? "passes" : "appliesToNothing";
}

/** The trend is of those that have an earlier revision. */
export function figuresOf(specifications: readonly ReportedSpecification[]): Figures {
  const compared = specifications.filter(({ before }) => before);
  if (compared.length === 0) return sum(specifications);
  return {
    ...sum(specifications),
    before: sum(compared.flatMap(({ before }) => before ?? [])),
    fixed: compared.reduce((total, { fixed = 0 }) => total + fixed, 0),
    added: compared.reduce((total, { failures }) => total + failures.filter(({ isNew }) => isNew).length, 0),
  };
}

function sum(all: readonly ReportCounts[]): ReportCounts {
  const total = (name: keyof ReportCounts): number => all.reduce((sum, counts) => sum + counts[name], 0);
  return { applicable: total("applicable"), passed: total("passed"), failed: total("failed"), waived: total("waived") };
}

/** What was checked, and when. */
export function scopeOf({ at, since, time }: FindingsReport, t: ReportTexts): string {
  const trend = since === undefined ? t("noTrend") : t("comparedWith", { since });
  const state = at === undefined ? t("newest") : t("asAt", { at });
  return t("scope", { state, day: time.slice(0, 10), time: time.slice(11, 16), trend });
}

/** What a reader must know to read a model's figures rightly. */
export function remarksOn(
  { specifications, unchecked, sinceRevision }: ReportedModel,
  since: string | undefined,
  t: ReportTexts,
): string[] {
  return [
    ...(specifications.length === 0 ? [t("noIds")] : []),
    ...unchecked.map((file) => t("turnedOff", { file })),
    ...(since !== undefined && sinceRevision === undefined ? [t("notPartOf", { since })] : []),
  ];
}
