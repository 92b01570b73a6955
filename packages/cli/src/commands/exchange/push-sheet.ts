import { randomUUID } from "node:crypto";
import type { Cell, CellFault, EditedCell, SheetCommit, SheetReport } from "#protocol";
import { EXIT_REFUSED, Refusal, UsageError } from "../../failure.ts";
import type { Output } from "../../output.ts";
import { modelPath, Remote, type RemoteOptions } from "../../remote/remote.ts";
import { uploadWithRetries } from "../../remote/upload.ts";
import { brief } from "../../reports/commits.ts";
import { t } from "../../texts/merging.ts";

const SHOWN = 50;
const VALUE_CHARACTERS = 200;

/** Those that mean nothing for a model's file. */
export const SHEET_OPTIONS = ["skip", "units", "decimal"] as const;
const OPTIONS = [...SHEET_OPTIONS, "base", "dryRun", "encoding", "id", "message"] as const;
const MODEL_OPTIONS = [
  "source",
  "prefer",
  "propose",
  "match",
  "acceptErrors",
  "allowMassDelete",
  "packageModel",
] as const;
export type AnyPushOptions = RemoteOptions & {
  readonly [name in (typeof OPTIONS | typeof MODEL_OPTIONS)[number] | "all"]?: string | boolean;
};

/** With the kinds that the server names and refuses. */
export const isSheet = (file: string): boolean => /\.(xlsx|xlsm|xls|ods|csv|tsv)$/i.test(file);

export function refuseOptions(options: AnyPushOptions, names: readonly (keyof AnyPushOptions)[], what: string): void {
  const given = names.find((name) => options[name] !== undefined);
  const flag = given?.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
  if (flag) throw new UsageError(t("flagNotFor", { flag, what }));
}

/** Resolves with the exit code. A dry run has that of the push. */
export async function pushSheet(model: string, file: string, options: AnyPushOptions, output: Output): Promise<number> {
  refuseOptions(options, MODEL_OPTIONS, t("aSheet"));
  const remote = new Remote(options);
  const query = Object.fromEntries(OPTIONS.map((name) => [name, options[name]?.toString()]));
  query.id ??= randomUUID();
  const some = (lines: string[]): string[] =>
    options.all || lines.length <= SHOWN ? lines : [...lines.slice(0, SHOWN), t("more", { n: lines.length - SHOWN })];
  let outcome: SheetCommit | SheetReport;
  try {
    outcome = await uploadWithRetries(file, t("merging"), output, (content) =>
      remote.json<SheetCommit | SheetReport>("POST", `${modelPath(model)}/sheets`, { query, ...content }),
    );
  } catch (error) {
    if (!(error instanceof Refusal && error.problem.cells)) throw error;
    const { cells } = error.problem;
    output.failure(error.problem, t("cellsRefused", { n: cells.length, file }));
    const lines = [...some(cells.map(describeFault)), t("mendSheet")];
    if (!output.json) for (const line of lines) output.note(line);
    return EXIT_REFUSED;
  }

  const { edited, cells, warnings } = outcome;
  const isRefused = cells.length > 0 && !options.skip;
  const count = t("cellsChanged", {
    n: edited.length,
    refused: cells.length > 0 ? t("cellsCannotLand", { n: cells.length }) : "",
  });
  const summary =
    "revision" in outcome
      ? t("sheetPushed", { file, revision: outcome.revision, count })
      : options.dryRun
        ? t("dryRun", { count, refused: isRefused ? t("needsSkip") : "" })
        : t("sheetUnchanged", { file });
  output.result(outcome, [...some(edited.map(describeEdit)), ...some(cells.map(describeFault)), ...warnings, summary]);
  return isRefused ? EXIT_REFUSED : 0;
}

function describeEdit({ cell, key, column, before, after }: EditedCell): string {
  const shown = (value: Cell): string => brief(value, VALUE_CHARACTERS);
  return `  ${cell} ${key} ${column}: ${shown(before)} -> ${shown(after)}`;
}

const describeFault = ({ cell, key, kind, reason }: CellFault): string =>
  `  ${kind.toUpperCase()} ${cell}${key ? ` ${key}` : ""}: ${reason}`;
