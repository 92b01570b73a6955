import { fromBase64 } from "lib0/buffer";
import { say } from "#messages/conflicts";
import { type Conflict, type ProblemError, problemError, type SocketOp } from "#protocol";
import { CommitDocuments } from "../documents/commit-documents.ts";
import { soleValueOf } from "../documents/guard.ts";
import { clientIdOf } from "../documents/layout.ts";
import { isSomeoneElse } from "../field-log.ts";
import { resolveKey } from "../graphs/keyed-graph.ts";
import { Locking } from "../locks/locking.ts";
import { Draft } from "../ops/draft.ts";
import { expand } from "../ops/expand.ts";
import { OpRefusal, refusal, UnknownKey } from "../ops/refusal.ts";
import { checkTextsOf } from "../ops/text-limit.ts";
import type { Author } from "../record.ts";
import type { ModelState } from "../state.ts";
import { type Context, conclude, type Decision } from "./conclude.ts";

export type { Context, Decision };

export interface Request {
  readonly ops: readonly SocketOp[];
  readonly base?: number;
  readonly overwrite?: boolean;
  /** The author may lift the locks of others. */
  readonly admin?: boolean;
  /** The run of typing that this is a phrase of. It becomes `note.typing`. */
  readonly typing?: string;
}

/** Works out the next revision, or throws the problem that refuses it. The state stays as it is. */
export function decide(state: ModelState, request: Request, context: Context): Decision {
  const { author, time, random } = context;
  const { ops, base = state.revision } = request;
  if (base > state.revision) {
    throw problemError("bad-request", say("baseAhead", { base, revision: state.revision }));
  }
  const draft = new Draft(state.graph, random);
  const documents = new CommitDocuments(draft, state.documents, state.caches.documentCache);
  const locks = new Locking(state, draft, author.user, time);
  const moved = ops.flatMap((op) => (op.op === "move" ? [op.id, ...(op.with ?? [])] : []));
  for (const id of moved.flatMap((key) => resolveKey(state.graph, key) ?? [])) draft.moving.add(id);
  for (const [position, op] of ops.entries()) {
    try {
      // `pset` may be a name too, so the key of a set that is gone would otherwise name a new one.
      if ("pset" in op && isDeleted(state, draft, op.pset)) throw new UnknownKey(op.pset);
      checkTextsOf(draft, op, ops.length > 1 ? `ops[${position}]: ` : "");
      if (op.op === "merge") documents.merge(op, clientIdOf(author));
      else if (op.op === "lock") locks.lock(draft.find(op.id), op);
      else if (op.op === "unlock") locks.unlock(draft.find(op.id), request.admin === true);
      else expand(draft, op);
    } catch (error) {
      if (!(error instanceof OpRefusal)) throw error;
      throw (
        deletedMeanwhile(state, error, op, base, author) ??
        refusal(draft.graph, error, ops.length > 1 ? `ops[${position}]: ` : "")
      );
    }
  }
  const keepMaterials = !ops.some(({ op }) => op === "delete");
  const note = request.typing === undefined ? undefined : { typing: request.typing };
  return conclude(state, draft, { base, overwrite: request.overwrite, keepMaterials, documents, locks, note }, context);
}

function isDeleted({ fields }: ModelState, { graph }: Draft, key: string): boolean {
  const known = fields.get(key);
  return known !== undefined && "deleted" in known && resolveKey(graph, key) === undefined;
}

/** An op that names a deleted entity gets its edit back, with who deleted it. */
function deletedMeanwhile(
  state: ModelState,
  error: OpRefusal,
  op: SocketOp,
  base: number,
  author: Author,
): ProblemError | undefined {
  const known = error instanceof UnknownKey ? state.fields.get(error.key) : undefined;
  if (!(error instanceof UnknownKey) || !known || !("deleted" in known)) return undefined;
  const { deleted, type, globalId } = known;
  const message = say("deleted", { user: deleted.user, type, key: error.key, revision: deleted.revision });
  if (deleted.revision <= base || !isSomeoneElse(deleted, author)) {
    error.message = message;
    return undefined;
  }
  const yours = "value" in op ? op.value : op.op === "merge" ? soleValueOf(fromBase64(op.update)) : null;
  const conflict: Conflict = {
    key: error.key,
    globalId,
    type,
    path: [],
    theirs: null,
    yours,
    user: deleted.user,
    revision: deleted.revision,
    message,
  };
  return problemError("conflict", message, { conflicts: [conflict] });
}
