import type { ExportOrigin } from "#formats";
import { say } from "#messages/branches";
import type { PushBase } from "#protocol";
import type { Catalog } from "../catalog/catalog.ts";
import type { LiveModel } from "../models/live-model.ts";

/** A file from the same model, but from a revision that is not in this one's history. */
export interface ExportedElsewhere {
  readonly cause: string;
  /** The last revision that the two histories share. */
  readonly shared: PushBase;
}

/** Revision numbers after a fork are used twice, so a file from there names the branch in place of the model. */
export function originOf(model: LiveModel, revision: number): ExportOrigin {
  return { model: revision > model.forkedAt ? model.streamId : model.id, revision };
}

/** What a file's origin is to a model or a branch. Empty if the file is from another model, or names none. */
export function placeOrigin(
  { branches }: Catalog,
  model: LiveModel,
  origin: ExportOrigin | undefined,
): { readonly exported?: number; readonly elsewhere?: ExportedElsewhere } {
  if (!origin) return {};
  const { revision } = origin;
  if (origin.model === model.streamId) return { exported: revision };
  const branch = branches.findById(origin.model);
  if ((branch?.model ?? origin.model) !== model.id) return {};
  const shared = Math.min(branch?.from ?? revision, model.branch ? model.forkedAt : revision);
  if (revision <= shared) return { exported: revision };
  const where = branch ? say("theBranch", { name: JSON.stringify(branch.name) }) : say("theModel");
  const here = model.branch ? say("thisBranch") : say("theModel");
  const cause = say("exportedElsewhere", { revision, Where: where, Here: here });
  const reason = say("lastShared", { Where: where });
  return { elsewhere: { cause, shared: { base: String(shared), reason } } };
}
