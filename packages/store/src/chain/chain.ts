import { setTimeout } from "node:timers/promises";
import { type Log, LostRaceError, UnknownOutcomeError } from "#log";
import { say } from "#messages/storage";
import { ProblemError, problemError } from "#protocol";
import { damagedEntry, type Kinded, NO_HASH, type SealedRecord, unseal } from "./entry.ts";
import { sharedAfterCall } from "./shared-call.ts";

const MAX_UNKNOWN_OUTCOMES = 3;
const MAX_RACES = 50;
const FOLLOW_RETRY_MS = 500;

/** How far a stream was read, and the hash of the last record there. */
export interface Head {
  readonly position: number;
  readonly hash: string;
}

export const START: Head = { position: 0, hash: NO_HASH };

/**
 * One node's place in a stream of hash-chained records. Each entry is handed to `apply` once and in order, whoever
 * wrote it. `pull` and `append` move the head, and so may run only inside `inTurn`.
 */
export class Chain<R extends Kinded> {
  private turn: Promise<unknown> = Promise.resolve();
  private readonly sharedLast = sharedAfterCall(() => this.last());
  private heard = 0;
  private doubted = false;

  constructor(
    private readonly log: Log,
    private readonly stream: string,
    private readonly kinds: readonly R["kind"][],
    public head: Head,
    private readonly apply: (links: readonly SealedRecord<R>[], position: number) => void,
  ) {}

  /** The entries that it was told of and has not applied. */
  get lag(): number {
    return Math.max(0, this.heard - this.head.position);
  }

  /** The log may have lost entries, and others may stand in their place: the next use checks the head against it. */
  doubt(): void {
    this.doubted = true;
  }

  inTurn<T>(action: () => Promise<T>): Promise<T> {
    const result = this.turn.then(action);
    this.turn = result.catch(() => undefined);
    return result;
  }

  /** Resolves once all that was acknowledged before the call is applied. */
  async catchUp(): Promise<void> {
    if (this.doubted) await this.inTurn(() => this.checkHead());
    const last = await this.sharedLast();
    if (last > this.head.position) await this.inTurn(() => this.pullTo(last));
  }

  follow(onError: (error: unknown) => void): () => void {
    let following = true;
    let pulling = false;
    const pull = async (): Promise<void> => {
      pulling = true;
      while (following && this.lag > 0) {
        try {
          await this.inTurn(() => this.pullTo(this.heard));
        } catch (error) {
          onError(error);
          if (!(error instanceof ProblemError && error.problem.code === "unavailable")) break;
          // The log tells of an entry only once.
          await setTimeout(FOLLOW_RETRY_MS, undefined, { ref: false });
        }
      }
      pulling = false;
    };
    const unfollow = this.log.follow(this.stream, (last) => {
      this.heard = Math.max(this.heard, last);
      if (!pulling) void pull();
    });
    return () => {
      following = false;
      unfollow();
    };
  }

  /** Whether there was anything new. */
  async pull(): Promise<boolean> {
    const before = this.head;
    if (this.doubted) await this.checkHead();
    await this.pullTo(await this.last());
    return this.head !== before;
  }

  /** Stores the records as one entry and applies them. False if another writer came first: that is applied instead. */
  async append(links: readonly SealedRecord<R>[]): Promise<boolean> {
    if (this.doubted) await this.checkHead();
    const data = Buffer.concat(links.map((link) => link.line));
    const expected = this.head.position;
    for (let unknown = 0; ; unknown++) {
      try {
        await this.log.append(this.stream, data, expected);
        break;
      } catch (error) {
        if (error instanceof LostRaceError) {
          if (unknown > 0 && (await this.holds(expected + 1, data))) break;
          await this.pull();
          return false;
        }
        if (!(error instanceof UnknownOutcomeError)) throw error;
        // Looking is not enough, since the entry may still be on its way. Sent again, it can land only once.
        if (unknown + 1 === MAX_UNKNOWN_OUTCOMES) {
          throw problemError("unavailable", say("mayYetLand"), {
            retryAfter: 1,
          });
        }
      }
    }
    this.advance(links, expected + 1);
    return true;
  }

  private async checkHead(): Promise<void> {
    const { position, hash } = this.head;
    if (!this.doubted || position === 0) return;
    await this.last();
    for await (const entry of this.log.read(this.stream, position, position)) {
      if (unseal<R>(entry, this.kinds).at(-1)?.hash !== hash) throw damagedEntry(position, say("entryChanged"));
    }
    this.doubted = false;
  }

  private async holds(position: number, data: Buffer): Promise<boolean> {
    for await (const entry of this.log.read(this.stream, position, position)) return data.equals(entry.data);
    return false;
  }

  private async last(): Promise<number> {
    const { position } = this.head;
    const last = await this.log.last(this.stream);
    if (last >= position) return last;
    throw problemError("damaged", say("endsBeforeRead", { last, position }));
  }

  private async pullTo(last: number): Promise<void> {
    if (last <= this.head.position) return;
    for await (const entry of this.log.read(this.stream, this.head.position + 1, last)) {
      this.advance(unseal<R>(entry, this.kinds, this.head.hash), entry.position);
    }
  }

  private advance(links: readonly SealedRecord<R>[], position: number): void {
    this.apply(links, position);
    this.head = { position, hash: links[links.length - 1].hash };
  }
}

/** Waits after the nth lost race in a row, so that writers fall out of step, and gives up in the end. */
export async function backOff(races: number): Promise<void> {
  if (races >= MAX_RACES) throw problemError("unavailable", say("lostRaces"), { retryAfter: 1 });
  if (races > 2) await setTimeout(Math.random() * 4);
}
