import type { PushedCommit, PushReport } from "#protocol";
import { Refusal } from "../failure.ts";
import type { LinkedModel } from "./linked-model.ts";
import { sha256 } from "./saves.ts";
import type { LinkState, PendingSave } from "./state.ts";

const COPIES_KEPT = 50;
/** These refuse a push before its need of review is looked at, and do not refuse a proposal. */
const LEFT_TO_REVIEW = ["conflict", "invalid", "locked"];

export interface Delivery {
  readonly outcome: PushedCommit | PushReport;
  /** The one of the save's bases that the server had. */
  readonly base: string | null;
}

const codeOf = (error: unknown): string => (error instanceof Refusal ? error.problem.code : "");

/** Pushes a save, or proposes it. Each request has an id that follows from the save, so a repeat lands nothing more. */
export async function deliver(
  model: LinkedModel,
  save: PendingSave,
  bytes: Buffer,
  route: "push" | "propose" | "push-or-propose",
): Promise<Delivery> {
  let { bases } = save;
  const send = async (more: Record<string, string>): Promise<Delivery> => {
    for (; ; bases = bases.slice(1)) {
      const [base] = bases;
      const id = sha256(JSON.stringify([save.id, base, more.propose])).slice(0, 32);
      try {
        return { base, outcome: await model.push(bytes, { ...save.query, base: base ?? undefined, id, ...more }) };
      } catch (error) {
        if (codeOf(error) !== "base-needed" || bases.length === 1) throw error;
      }
    }
  };
  const propose = (more = {}): Promise<Delivery> => send({ propose: save.proposal, ...more });

  if (route === "push") return send({});
  // An open proposal takes every later save, or it would go on offering what has been undone since.
  if ((await model.branch(save.proposal))?.state === "open") return propose();
  if (route === "propose") {
    const { outcome, base } = await propose({ dryRun: "true" });
    const isEmpty = outcome.changes.length === 0 && !outcome.attachments && !outcome.conflicts?.length;
    return isEmpty && !("refusals" in outcome && outcome.refusals?.length)
      ? { base, outcome: { changes: [] } }
      : propose();
  }
  try {
    return await send({});
  } catch (error) {
    const refusal = LEFT_TO_REVIEW.includes(codeOf(error))
      ? await send({ dryRun: "true", prefer: "file" }).then(() => undefined, codeOf)
      : codeOf(error);
    // Grants hold on a branch too, so what is forbidden for another reason than review is refused again.
    if (refusal === "forbidden") return propose();
    throw error;
  }
}

/** The state once the server has taken the pending save. `head` is a revision that the model had before. */
export function afterDelivery(
  state: LinkState,
  save: PendingSave,
  { outcome, base }: Delivery,
  head: number,
): LinkState {
  const { name, hash, modified, origin, isExport } = save;
  const landed = "revision" in outcome && outcome.branch === undefined ? outcome : undefined;
  // Without a commit the server may not keep the file, and a proposed one becomes a base only by its merge.
  const earlier = landed ? [null] : [base, null];
  const bases = [...new Set([`file:${save.stepHash}`, ...earlier])];
  const isLevel = landed?.revision === save.upTo + 1 && landed.conflicts.length === 0;
  const ancestry = { bases, upTo: isLevel ? save.upTo + 1 : save.upTo };
  const others = state.copies.filter((copy) => copy.origin !== origin);
  return {
    ...state,
    last: { name, hash, modified, origin, isExport, ...ancestry, revision: landed?.revision ?? head },
    copies: (origin && isExport ? [{ origin, ...ancestry }, ...others] : others).slice(0, COPIES_KEPT),
    pulls: [],
    proposal: outcome.branch,
    pending: undefined,
  };
}
