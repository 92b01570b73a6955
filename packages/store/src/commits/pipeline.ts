import { setImmediate } from "node:timers/promises";
import { say } from "#messages/models";
import { problemError } from "#protocol";
import { backOff, type Chain } from "../chain/chain.ts";
import type { Environment } from "../environment.ts";
import { type BatchBase, type CommitOutcome, decideBatch, MAX_BATCH_COMMITS, type Proposal } from "./batch.ts";
import { SkippedError } from "./commit-queue.ts";
import { type ModelRecord, type StoredCommit, storedCommitOf } from "./model-record.ts";

const MAX_WAITING = 10_000;

interface Waiting extends Proposal {
  resolve(landed: StoredCommit): void;
  reject(error: unknown): void;
}

/** What the pipeline needs of its model. */
export interface Target {
  readonly chain: Chain<ModelRecord>;
  batchBase(ids: readonly string[]): Promise<BatchBase>;
  /** What to tell users of a failure of the log. */
  explain(error: unknown): Promise<unknown>;
}

/** The commits that wait for one model. One append is in flight at a time, and they are answered in order. */
export class Pipeline {
  private readonly waiting: Waiting[] = [];
  private running: Promise<void> | undefined;

  constructor(
    private readonly environment: Environment,
    private readonly target: Target,
  ) {}

  submit(proposal: Proposal): Promise<StoredCommit> {
    return new Promise((resolve, reject) => {
      if (this.waiting.length >= MAX_WAITING) {
        if (proposal.queue.skips(proposal.place)) throw new SkippedError();
        proposal.queue.haltAfter(proposal.place);
        throw problemError("unavailable", say("queueFull"), { retryAfter: 1 });
      }
      this.waiting.push({ resolve, reject, ...proposal });
      this.running ??= this.run();
    });
  }

  get busy(): boolean {
    return this.running !== undefined;
  }

  async drained(): Promise<void> {
    await this.running;
  }

  private async run(): Promise<void> {
    while (this.waiting.length > 0) {
      // Lets commits that arrive together share a flush, and other work run between batches.
      await setImmediate();
      await this.target.chain.inTurn(async () => {
        const batch = nextBatch(this.waiting);
        const outcomes = await this.land(batch).catch(async (cause: unknown) => {
          const error = await this.target.explain(cause);
          return batch.map((): CommitOutcome => ({ error }));
        });
        for (const [i, waiting] of this.waiting.splice(0, outcomes.length).entries()) answer(waiting, outcomes[i]);
      });
    }
    this.running = undefined;
  }

  /** The final outcomes on the first commits of `batch`. */
  private async land(batch: readonly Proposal[]): Promise<CommitOutcome[]> {
    const ids = batch.map(({ id }) => id);
    let caughtUp = false;
    for (let races = 0; ; ) {
      const batchBase = await this.target.batchBase(ids);
      if (batch[0].prepare) await batch[0].prepare(batchBase.state);
      const { outcomes, links } = decideBatch(batch, batchBase, this.environment);
      if (links.length > 0) {
        // An append that lands proves that the state was the newest, and so settles the refusals too.
        if (await this.target.chain.append(links)) return outcomes;
        await backOff(++races);
        if (races > 2) await this.target.chain.pull();
      } else {
        // Once is enough: all that was acknowledged before these commits came is then known.
        if (caughtUp || !(await this.target.chain.pull())) return outcomes;
        caughtUp = true;
      }
    }
  }
}

/** A commit that needs preparing goes alone, so that it is decided on the state that it was prepared for. */
function nextBatch(waiting: readonly Waiting[]): Waiting[] {
  const batch = waiting.slice(0, MAX_BATCH_COMMITS);
  const at = batch.findIndex(({ prepare }) => prepare);
  return at < 0 ? batch : batch.slice(0, Math.max(at, 1));
}

function answer({ queue, place, resolve, reject }: Waiting, outcome: CommitOutcome): void {
  if ("link" in outcome) resolve(storedCommitOf(outcome.link));
  else {
    reject(queue.skips(place) ? new SkippedError() : outcome.error);
    queue.haltAfter(place);
  }
}
