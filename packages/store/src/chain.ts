import { setTimeout } from "node:timers/promises";
import { type Log, LostRaceError, UnknownOutcomeError } from "#log";
import { problemError } from "#protocol";
import { type Kinded, type Link, NO_HASH, unseal } from "./entry.ts";

const MAX_UNKNOWN_OUTCOMES = 3;
const MAX_RACES = 50;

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

  constructor(
    private readonly log: Log,
    private readonly stream: string,
    private readonly kinds: readonly R["kind"][],
    public head: Head,
    private readonly apply: (links: readonly Link<R>[], position: number) => void,
  ) {}

  inTurn<T>(action: () => Promise<T>): Promise<T> {
    const result = this.turn.then(action);
    this.turn = result.catch(() => undefined);
    return result;
  }

  /** Resolves once all that was acknowledged before the call is applied. */
  async catchUp(): Promise<void> {
    const last = await this.last();
    if (last > this.head.position) await this.inTurn(() => this.pullTo(last));
  }

  follow(onError: (error: unknown) => void): () => void {
    return this.log.follow(this.stream, (last) => {
      if (last > this.head.position) this.inTurn(() => this.pullTo(last)).catch(onError);
    });
  }

  /** Whether there was anything new. */
  async pull(): Promise<boolean> {
    const before = this.head;
    await this.pullTo(await this.last());
    return this.head !== before;
  }

  /** Stores the records as one entry and applies them. False if another writer came first: that is applied instead. */
  async append(links: readonly Link<R>[]): Promise<boolean> {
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
          throw problemError("unavailable", "The log did not confirm the write, which may yet land.", {
            retryAfter: 1,
          });
        }
      }
    }
    this.advance(links, expected + 1);
    return true;
  }

  private async holds(position: number, data: Buffer): Promise<boolean> {
    for await (const entry of this.log.read(this.stream, position, position)) return data.equals(entry.data);
    return false;
  }

  private async last(): Promise<number> {
    const { position } = this.head;
    const last = await this.log.last(this.stream);
    if (last >= position) return last;
    throw problemError("damaged", `The log ends at entry ${last}, and was already read up to entry ${position}.`);
  }

  private async pullTo(last: number): Promise<void> {
    if (last <= this.head.position) return;
    for await (const entry of this.log.read(this.stream, this.head.position + 1, last)) {
      this.advance(unseal<R>(entry, this.kinds, this.head.hash), entry.position);
    }
  }

  private advance(links: readonly Link<R>[], position: number): void {
    this.apply(links, position);
    this.head = { position, hash: links[links.length - 1].hash };
  }
}

/** Waits after the nth lost race in a row, so that writers fall out of step, and gives up in the end. */
export async function backOff(races: number): Promise<void> {
  if (races >= MAX_RACES) throw problemError("unavailable", "Other writers kept coming first.", { retryAfter: 1 });
  if (races > 2) await setTimeout(Math.random() * 4);
}
