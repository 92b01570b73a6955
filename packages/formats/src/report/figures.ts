import type { FindingsReport, ReportCounts, ReportedModel, ReportedSpecification } from "#protocol";

export type Figures = Pick<ReportedSpecification, keyof ReportCounts | "before" | "fixed"> & {
  /** Absent with nothing to compare with. */
  readonly added?: number;
};

export type Result = "Passes" | "Fails" | "Waived" | "Applies to nothing";

/** From 0 to 1. Undefined where there is nothing to judge. */
export function passRate({ passed, failed, waived }: ReportCounts): number | undefined {
  const all = passed + failed + waived;
  return all === 0 ? undefined : passed / all;
}

export function resultOf({ passed, failed, waived }: ReportCounts): Result {
  if (failed > 0) return "Fails";
  if (waived > 0) return "Waived";
  return passed > 0 ? "Passes" : "Applies to nothing";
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
export function scopeOf({ at, since, time }: FindingsReport): string {
  const trend = since === undefined ? "There is no earlier milestone to compare with." : `Compared with ${since}.`;
  const state = at === undefined ? "The newest revisions" : `As at ${at}`;
  return `${state}, checked on ${time.slice(0, 10)} at ${time.slice(11, 16)} UTC. ${trend}`;
}

/** What a reader must know to read a model's figures rightly. */
export function remarksOn({ specifications, unchecked, sinceRevision }: ReportedModel, since?: string): string[] {
  return [
    ...(specifications.length === 0 ? ["It was checked against no IDS file."] : []),
    ...unchecked.map((file) => `${file} is turned off, and was not checked.`),
    ...(since !== undefined && sinceRevision === undefined ? [`It is not part of ${since}.`] : []),
  ];
}

export const METHOD =
  "An element is counted once for each specification that applies to it. The pass rate is the share that passes, " +
  "and a waived element does not pass. The earlier milestone is checked against the same specifications.";
