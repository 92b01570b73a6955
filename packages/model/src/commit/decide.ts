import {
  type Change,
  type Conflict,
  type Finding,
  type FindingsDelta,
  type ProblemError,
  problemError,
  type SocketOp,
} from "#protocol";
import { clientIdOf } from "../documents/layout.ts";
import { Workbench } from "../documents/workbench.ts";
import type { Transition } from "../graph.ts";
import { globalIdOf, typeName } from "../graphs/keyed-graph.ts";
import { touchesOf, writesOf } from "../graphs/writes.ts";
import { Draft } from "../ops/draft.ts";
import { expand } from "../ops/expand.ts";
import { OpRefusal, UnknownKey } from "../ops/refusal.ts";
import { sweep } from "../ops/sweep.ts";
import type { Author, CommitResult, Echo } from "../record.ts";
import type { ModelState } from "../state.ts";
import { findChanges, type Subject } from "./changes.ts";
import { findConflicts } from "./conflicts.ts";
import { isSomeoneElse } from "./field-log.ts";
import { Stamper } from "./stamp.ts";

export interface Request {
  readonly ops: readonly SocketOp[];
  readonly base?: number;
  readonly overwrite?: boolean;
}

export interface Context {
  readonly author: Author;
  readonly time: Date;
  readonly random: (bytes: number) => Uint8Array;
  readonly check: (transition: Transition) => FindingsDelta;
}

export interface Decision {
  readonly result: CommitResult;
  readonly findings: FindingsDelta;
}

/** Works out the next revision, or throws the problem that refuses it. The state stays as it is. */
export function decide(state: ModelState, request: Request, { author, time, random, check }: Context): Decision {
  const { ops, base = state.revision } = request;
  if (base > state.revision) {
    throw problemError("bad-request", `base is ${base}, but the newest revision is ${state.revision}`);
  }
  const revision = state.revision + 1;
  const draft = new Draft(state.graph, random);
  const documents = new Workbench(draft, state.documents, state.caches.shelf);
  for (const [position, op] of ops.entries()) {
    try {
      if (op.op === "merge") documents.merge(op, clientIdOf(author));
      else expand(draft, op);
    } catch (error) {
      if (!(error instanceof OpRefusal)) throw error;
      throw (
        deletedMeanwhile(state, error, op, base, author) ??
        refusal(draft, error, ops.length > 1 ? `ops[${position}]: ` : "")
      );
    }
  }
  const keepMaterials = !ops.some(({ op }) => op === "delete");
  sweep(draft, keepMaterials);

  const { subjects, refresh } = findChanges(draft);
  const claim = { author, base, typed: documents.typed };
  const conflicts = base < state.revision ? findConflicts(draft, subjects, state.fields, claim) : [];
  if (conflicts.length > 0 && !request.overwrite) throw problemError("conflict", summary(conflicts), { conflicts });

  const { changes, echoes } = stampAll(draft, subjects, new Stamper(draft, author, time, state.caches.actors));
  sweep(draft, keepMaterials);

  const { before, graph: after, origins } = draft;
  const touched = touchesOf(after);
  const findings = check({ before, after, touched, origins });
  const errors = findings.added.filter(({ severity }) => severity === "error");
  if (errors.length > 0) throw problemError("invalid", summary(errors), { findings: errors });

  const result: CommitResult = {
    revision,
    author,
    time: time.toISOString(),
    writes: writesOf(after),
    documents: documents.finish(touched, revision),
    changes,
    echoes,
    refresh: [...new Set([...refresh].map((id) => (after.has(id) ? after : before).keyOf(id)))],
    conflicts,
  };
  return { result, findings };
}

function stampAll(draft: Draft, subjects: readonly Subject[], stamper: Stamper): { changes: Change[]; echoes: Echo[] } {
  const changes: Change[] = [];
  const echoes = new Map<string, Echo & { entities: Echo["entities"][number][] }>();
  for (const { id, action, fields, echo } of subjects) {
    const graph = action === "DELETED" ? draft.before : draft.graph;
    const entity = { key: graph.keyOf(id), globalId: globalIdOf(graph, id), type: typeName(graph, id) };
    if (!echo) {
      changes.push({ ...entity, changeAction: action, ownerHistory: stamper.stamp(id, action), fields });
      continue;
    }
    const alike = JSON.stringify(fields);
    const group = echoes.get(alike) ?? { fields, ownerHistory: stamper.describe(undefined, action), entities: [] };
    group.entities.push(entity);
    echoes.set(alike, group);
  }
  return { changes, echoes: [...echoes.values()] };
}

function summary(reasons: readonly { message: string }[]): string {
  return reasons.length > 1 ? `${reasons[0].message} (and ${reasons.length - 1} more)` : reasons[0].message;
}

function refusal({ graph }: Draft, { rule, message, instance, choices }: OpRefusal, place: string): ProblemError {
  const finding: Finding = {
    severity: "error",
    kind: "schema",
    rule: `Op.${rule}`,
    instance: instance ?? null,
    globalId: instance === undefined ? null : globalIdOf(graph, instance),
    message: place + message,
    ...(choices && { choices }),
  };
  return problemError("invalid", finding.message, { findings: [finding] });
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
  const message = `${deleted.user} deleted ${type} ${error.key} in revision ${deleted.revision}`;
  if (deleted.revision <= base || !isSomeoneElse(deleted, author)) {
    error.message = message;
    return undefined;
  }
  const yours = "value" in op ? op.value : null;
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
