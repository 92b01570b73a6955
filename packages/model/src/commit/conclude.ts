import { say } from "#messages/conflicts";
import { type Change, type Conflict, type FindingsDelta, problemError, type Setting } from "#protocol";
import { CommitDocuments } from "../documents/commit-documents.ts";
import type { Graph, Transition } from "../graph.ts";
import { globalIdOf, isRekeyed, type KeyedGraph, typeName } from "../graphs/keyed-graph.ts";
import { touchesOf, writesOf } from "../graphs/writes.ts";
import { Locking } from "../locks/locking.ts";
import type { Draft } from "../ops/draft.ts";
import { sweep } from "../ops/sweep.ts";
import type { Author, CommitResult, Echo } from "../record.ts";
import type { SettingWrites } from "../settings.ts";
import type { ModelState } from "../state.ts";
import type { Subject } from "../subject.ts";
import { keepMeanings, unitConflicts } from "../units/keep-meanings.ts";
import { findChanges } from "./changes.ts";
import { findConflicts } from "./conflicts.ts";
import { Stamper } from "./stamp.ts";

/** What a commit is about to change, before its owner histories are written. */
export interface Attempt extends Transition {
  readonly before: KeyedGraph;
  readonly after: KeyedGraph;
  readonly subjects: readonly Subject[];
  /** By entity, fields that were written and may read as they did: by a Yjs update, or as an attached file. */
  readonly merged?: ReadonlyMap<number, ReadonlySet<string>>;
}

export interface Context {
  readonly author: Author;
  readonly time: Date;
  readonly random: (bytes: number) => Uint8Array;
  readonly check: (transition: Transition) => FindingsDelta;
  /** Throws unless the author may make the changes. Absent where they may make any. */
  readonly permit?: (attempt: Attempt) => void;
}

export interface Decision {
  readonly result: CommitResult;
  readonly findings: FindingsDelta;
}

/** The terms on which a draft becomes a commit. */
export interface Terms {
  /** What others changed after this revision conflicts. The newest by default. */
  readonly base?: number;
  readonly overwrite?: boolean;
  /** New errors are put on record, and do not refuse the commit. */
  readonly acceptErrors?: boolean;
  /** Whether a material that the commit leaves unused stays in the project. It does by default. */
  readonly keepMaterials?: boolean;
  readonly settings?: SettingWrites;
  /** Conflicts that the caller has settled, to be listed as overwritten. */
  readonly conflicts?: readonly Conflict[];
  readonly note?: Readonly<Record<string, Setting>>;
  /** The documents that Yjs updates were merged into. */
  readonly documents?: CommitDocuments;
  /** The locks that were taken and lifted. */
  readonly locks?: Locking;
  /** The revision from which deleted entities come back, under their old numbers. */
  readonly past?: Graph;
}

/** Makes the next revision of a draft on `state.graph`, or throws the problem that refuses it. */
export function conclude(state: ModelState, draft: Draft, terms: Terms, context: Context): Decision {
  const { author, time, check } = context;
  const { base = state.revision, keepMaterials = true, note } = terms;
  const documents = terms.documents ?? new CommitDocuments(draft, state.documents, state.caches.documentCache);
  const locks = terms.locks ?? new Locking(state, draft, author.user, time);
  const revision = state.revision + 1;
  sweep(draft, keepMaterials);
  const misread = base < state.revision ? unitConflicts(state, draft, base, author) : [];
  const { before, graph: after, origins } = draft;
  const { merged } = documents;
  const permit = (subjects: readonly Subject[]): void =>
    context.permit?.({ before, after, touched: touchesOf(after), origins, subjects: locks.taken(subjects), merged });
  let unitChanges: ReturnType<typeof keepMeanings>;
  try {
    unitChanges = keepMeanings(state, draft, author, terms.past);
  } catch (error) {
    // Someone who may not change the units is told that, and not why they cannot be converted.
    permit([]);
    throw error;
  }

  const { subjects, refresh } = findChanges(draft);
  permit(subjects);
  locks.enforce(subjects);
  const claim = { author, base, typed: documents.typed };
  const conflicts = base < state.revision ? [...misread, ...findConflicts(draft, subjects, state.fields, claim)] : [];
  if (conflicts.length > 0 && !terms.overwrite) throw problemError("conflict", summary(conflicts), { conflicts });

  const stamper = new Stamper(draft, author, time, state.caches.actors, terms.past);
  const { changes, echoes } = stampAll(draft, locks.shownOn(subjects), stamper, locks);
  const settings = { ...terms.settings, ...unitChanges, ...locks.writes() };
  sweep(draft, keepMaterials);

  const touched = touchesOf(after);
  const findings = check({ before, after, touched, origins });
  const errors = findings.added.filter(({ severity }) => severity === "error");
  if (errors.length > 0 && !terms.acceptErrors) throw problemError("invalid", summary(errors), { findings: errors });

  const refreshed = [...new Set([...refresh].map((id) => (after.has(id) ? after : before).keyOf(id)))];
  const result: CommitResult = {
    revision,
    author,
    time: time.toISOString(),
    writes: writesOf(after),
    documents: documents.finish(touched, refreshed, revision),
    changes,
    echoes,
    refresh: refreshed,
    conflicts: [...(terms.conflicts ?? []), ...conflicts],
    ...(origins.size > 0 && { origins: [...origins] }),
    ...(errors.length > 0 && { acceptedErrors: errors }),
    ...(Object.keys(settings).length > 0 && { settings }),
    ...(note && { note }),
  };
  return { result, findings };
}

function stampAll(
  draft: Draft,
  subjects: readonly Subject[],
  stamper: Stamper,
  locks: Locking,
): { changes: Change[]; echoes: Echo[] } {
  const changes: Change[] = [];
  const echoes = new Map<string, Echo & { entities: Echo["entities"][number][] }>();
  for (const { id, action, fields, echo } of subjects) {
    const graph = action === "DELETED" ? draft.before : draft.graph;
    const [key, globalId, type] = [graph.keyOf(id), globalIdOf(graph, id), typeName(graph, id)];
    if (!echo) {
      changes.push({
        key,
        ...(isRekeyed(draft.before, draft.graph, id) && { formerKey: draft.before.keyOf(id) }),
        globalId,
        type,
        changeAction: action,
        ownerHistory: stamper.stamp(id, action, locks.stateOf(id)),
        fields,
      });
      continue;
    }
    const alike = JSON.stringify(fields);
    const group = echoes.get(alike) ?? { fields, ownerHistory: stamper.describe(undefined, action), entities: [] };
    group.entities.push({ key, globalId, type });
    echoes.set(alike, group);
  }
  return { changes, echoes: [...echoes.values()] };
}

function summary(reasons: readonly { message: string }[]): string {
  return reasons.length > 1
    ? say("firstOfMany", { First: reasons[0].message, n: reasons.length - 1 })
    : reasons[0].message;
}
