import type { Rights } from "#access";
import { type Attempt, type Author, type Context, type Decision, type ModelState, nextExpiry } from "#model";
import { ProblemError } from "#protocol";
import { checkCommit, rulebookOf } from "#validation";
import { type SealedRecord, seal } from "../chain/entry.ts";
import type { Environment } from "../environment.ts";
import { CommitQueue, SkippedError } from "./commit-queue.ts";
import { checkRetry, type ModelRecord } from "./model-record.ts";

/** A batch closes at the first of these. It always takes one commit, however large or slow. */
export const MAX_BATCH_COMMITS = 256;
const MAX_BATCH_BYTES = 512 * 1024;
const MAX_BATCH_MS = 20;

/** A commit that is yet to be decided. */
export interface CommitIntent {
  readonly id?: string;
  readonly message?: string;
  /** Tells a retry of `id` from another commit under the same id. */
  readonly digest: string;
  /** A merge has had its review. An update brings only what main has, and so needs no grant but to write at all. */
  readonly kind?: "merge" | "update";
  /** Long work for `decide`, on the same state. The model's other commits wait for it, and other models' do not. */
  prepare?(state: ModelState): Promise<void>;
  /** Asked against the newest state, and again after a lost race. Throws the problem that refuses the commit. */
  decide(state: ModelState, context: Context): Decision;
}

export interface Proposal extends CommitIntent {
  readonly id: string;
  readonly author: Author;
  readonly queue: CommitQueue;
  readonly place: number;
}

/** Joins the queue. Like all on a commit's path it has no `{ ...spread, more }`, which takes Node 20 microseconds. */
export function proposalOf(intent: CommitIntent, id: string, author: Author, queue = new CommitQueue()): Proposal {
  const { message, digest, kind, prepare, decide } = intent;
  return { id, message, digest, kind, prepare, decide, author, queue, place: queue.join() };
}

export function contextOf(
  state: ModelState,
  author: Author,
  time: Date,
  { random }: Environment,
  rights?: Rights,
): Context {
  const permit = rights?.isNarrow ? (attempt: Attempt) => rights.checkChanges(attempt) : undefined;
  return { author, time, random, permit, check: (transition) => checkCommit(transition, rulebookOf(state).checks) };
}

/** Every commit and dry run is decided here, so that no way of asking gets past a member's rights. */
export function decideWithin(
  rights: Rights | undefined,
  intent: CommitIntent,
  state: ModelState,
  context: Context,
): Decision {
  rights?.checkWriter();
  if (intent.kind === "update") return intent.decide(state, context);
  const unreviewed = intent.kind !== "merge" && rights?.needsReview(state) ? rights : undefined;
  const permit = (attempt: Attempt): void => {
    context.permit?.(attempt);
    unreviewed?.checkUnreviewed(attempt);
  };
  const decision = intent.decide(state, unreviewed ? { ...context, permit } : context);
  rights?.checkResult(state, decision.result);
  unreviewed?.checkUnreviewedFiles(state, decision.result);
  return decision;
}

export type CommitOutcome = { readonly link: SealedRecord<ModelRecord> } | { readonly error: unknown };

/** What a batch is decided on. */
export interface BatchBase {
  readonly state: ModelState;
  readonly hash: string;
  readonly time: string;
  /** By id, those of the proposals that are in the log already. */
  readonly landed: ReadonlyMap<string, SealedRecord<ModelRecord>>;
  /** Why the model takes no new commits. */
  readonly refusal?: ProblemError;
  /** Absent for an import, which makes the model that rights would be about. */
  readonly rightsOf?: (author: Author) => Rights | undefined;
}

/**
 * Decides the first proposals in turn, each on top of those accepted before it. Changes nothing: the outcomes hold
 * only once `links` are in the log.
 */
export function decideBatch(
  proposals: readonly Proposal[],
  batchBase: BatchBase,
  environment: Environment,
): { outcomes: CommitOutcome[]; links: SealedRecord<ModelRecord>[] } {
  const deadline = performance.now() + MAX_BATCH_MS;
  const trial = batchBase.state.fork();
  const known = new Map(batchBase.landed);
  const halted = new Set<CommitQueue>();
  const outcomes: CommitOutcome[] = [];
  const links: SealedRecord<ModelRecord>[] = [];
  let hash = batchBase.hash;
  let time = Date.parse(batchBase.time);
  let bytes = 0;

  function accept(proposal: Proposal): SealedRecord<ModelRecord> {
    const { id, message = "", digest: opsHash, author, queue, place } = proposal;
    if (halted.has(queue) || queue.skips(place)) throw new SkippedError();
    const earlier = known.get(id);
    if (earlier) {
      checkRetry(earlier.record, author, opsHash);
      return earlier;
    }
    if (batchBase.refusal) throw batchBase.refusal;
    time = Math.max(time, environment.clock().getTime());
    const rights = batchBase.rightsOf?.(author);
    const context = contextOf(trial, author, new Date(time), environment, rights);
    const { result, findings } = decideWithin(rights, proposal, trial, context);
    // A result that cannot be applied must never reach the log, so the last of a batch is tried too.
    if (proposal === proposals.at(-1) || performance.now() >= deadline) trial.applyLast(result);
    else trial.apply(result);
    const expiry = nextExpiry(trial);
    const pending = Number.isFinite(expiry) && { nextExpiry: new Date(expiry).toISOString() };
    const link = seal<ModelRecord>({ kind: "commit", id, message, opsHash, result, ...pending }, hash, findings);
    known.set(id, link);
    links.push(link);
    hash = link.hash;
    bytes += link.line.length;
    return link;
  }

  for (const proposal of proposals) {
    try {
      outcomes.push({ link: accept(proposal) });
    } catch (error) {
      outcomes.push({ error });
      halted.add(proposal.queue);
      // After a fault of our own, the trial state is not to be trusted.
      if (!(error instanceof ProblemError || error instanceof SkippedError)) break;
    }
    if (bytes >= MAX_BATCH_BYTES || performance.now() >= deadline) break;
  }
  return { outcomes, links };
}
