import { inSlices, readSheet, type SheetOrigin } from "#formats";
import { hashOf } from "#log";
import { say as sayBranches } from "#messages/branches";
import { say } from "#messages/exchange";
import type { Author, Context, ModelState } from "#model";
import {
  ProblemError,
  problemError,
  type SheetCommit,
  type SheetQuery,
  type SheetRemarks,
  type SheetReport,
} from "#protocol";
import { findEdits, mergeSheet } from "#query";
import { placeOrigin } from "../branches/export-origin.ts";
import { sha256 } from "../chain/entry.ts";
import { type CommitIntent, contextOf } from "../commits/batch.ts";
import { stateAt } from "../history/past.ts";
import { resolveRevision } from "../history/revision-names.ts";
import type { LiveModel } from "../models/live-model.ts";
import type { ModelHost } from "../models/model-host.ts";

export interface SheetRequest extends SheetQuery {
  /** The model's, as it is now. */
  readonly name: string;
  readonly author: Author;
}

/** Ends a decision without a commit. It is a problem only so that the rest of the batch goes on. */
class NothingToLand extends ProblemError {
  constructor(readonly remarks: SheetRemarks) {
    super(problemError("bad-request", say("sheetUnchanged")).problem);
  }
}

/** Lands the cells that a sheet's author changed, as one commit. A report stands for none. */
export async function handBack(
  host: ModelHost,
  model: LiveModel,
  bytes: Uint8Array,
  request: SheetRequest,
): Promise<SheetCommit | SheetReport> {
  const { author, dryRun, skip, decimal } = request;
  const sheet = await readSheet(bytes, request.encoding);
  await model.catchUp();
  const exported = sheet.origin && exportOf(host, sheet.origin, model, request);
  const base = request.base === undefined ? exported?.revision : await resolveRevision(model, request.base);
  const units = request.units ?? sheet.origin?.units ?? "model";
  const options = { model: exported?.name ?? request.name, units, mark: decimal };
  const edits = await inSlices(findEdits(sheet, await stateAt(model, base ?? model.state.revision), options));
  const imported = base === undefined ? await inSlices(model.state.siblingInSteps([])) : undefined;
  const merge = (state: ModelState, context: Context) => mergeSheet(state, edits, context, imported);

  const file = await hashOf(bytes);
  let remarks: SheetRemarks | undefined;
  const intent: CommitIntent = {
    id: request.id,
    message: request.message,
    digest: sha256(JSON.stringify(["sheet", file, request.base, units, decimal])),
    decide(state, context) {
      const { decision, ...rest } = merge(state, context);
      remarks = rest;
      if (rest.cells.length > 0 && !skip && !dryRun) throw refusalOf(rest);
      if (!decision) throw new NothingToLand(rest);
      const note = { sheet: { file, base: base ?? null, skipped: rest.cells.length } };
      return { ...decision, result: { ...decision.result, note } };
    },
  };
  /** A retry is answered from the log, which does not hold the cells that were left out. */
  const remarksAt = async (revision: number, time: string): Promise<SheetRemarks> => {
    const before = await stateAt(model, revision - 1);
    const { decision: _, ...rest } = merge(
      before,
      contextOf(before, author, new Date(time), host.environment, model.rightsOf(author)),
    );
    return rest;
  };
  try {
    const { commit } = await (dryRun ? model.dryRun(intent, author) : model.propose(intent, author));
    const told = remarks ?? (await remarksAt(commit.revision, commit.time));
    return dryRun ? { changes: commit.changes, findings: commit.findings, ...told } : { ...commit, ...told };
  } catch (error) {
    if (error instanceof NothingToLand) return { changes: [], ...error.remarks };
    throw error;
  }
}

/** This model's entry in a workbook. With `base`, its author vouches for one that is from another model. */
function exportOf({ catalog }: ModelHost, { models }: SheetOrigin, model: LiveModel, { name, base }: SheetRequest) {
  const isOwn = (id: string): boolean => (catalog.branches.findById(id)?.model ?? id) === model.id;
  const own = models.find((each) => (each.id ? isOwn(each.id) : each.name === name));
  const { elsewhere } = placeOrigin(catalog, model, own && { model: own.id || model.id, revision: own.revision });
  if (elsewhere && base === undefined) {
    const detail = say("giveRevision", { Cause: elsewhere.cause });
    throw problemError("base-needed", detail, { choices: [elsewhere.shared] });
  }
  const namesake = models.find((each) => each.name === name);
  if (own || base !== undefined) return own ?? namesake;
  const from = namesake ? say("earlierModel", { name }) : models.map((each) => `"${each.name}"`).join(", ");
  const detail = say("foreignWorkbook", { From: from });
  throw problemError("base-needed", detail);
}

function refusalOf({ cells }: SheetRemarks): ProblemError {
  const forbidden = cells.find(({ kind }) => kind === "forbidden");
  const { cell, reason } = forbidden ?? cells[0];
  const First = `${cell}: ${reason}`;
  const detail = cells.length > 1 ? sayBranches("firstOfMany", { First, n: cells.length - 1 }) : First;
  const code = cells.some(({ kind }) => kind === "conflict") ? "conflict" : "invalid";
  return problemError(forbidden ? "forbidden" : code, detail, { cells });
}
