import { createHash, type Hash } from "node:crypto";
import { say } from "#messages/storage";
import type { Environment } from "../environment.ts";
import { backOff, Chain, START } from "./chain.ts";
import { type Kinded, type SealedRecord, seal } from "./entry.ts";
import { decodeProjections, encodeProjections, type Projections } from "./projection-snapshot.ts";

/** A snapshot is due after this many records, or more on a long stream, so that writing grows as the stream does. */
const SNAPSHOT_RECORDS = 1000;

/**
 * Keeps projections in step with a stream of hash-chained records. Each record goes to them in their order.
 *
 * The snapshot saves parsing and applying old entries, but not reading them: it counts only if the log still holds
 * the very bytes that it was made from. So it hides no damage, and brings back nothing that the log has lost.
 */
export class ProjectedStream<R extends Kinded> {
  private readonly chain: Chain<R>;
  private readonly unfollow: () => void;
  /** Of the entries up to the chain's head. */
  private digest = createHash("sha256");
  private unsavedRecords = 0;
  private mustReplaceSnapshot = false;
  private restored?: Promise<void>;
  private saved = Promise.resolve();

  constructor(
    private readonly environment: Environment,
    private readonly stream: string,
    private readonly kinds: readonly R["kind"][],
    private readonly projections: Projections<R>,
  ) {
    this.chain = new Chain<R>(environment.log, stream, kinds, START, (links, position) => this.apply(links, position));
    this.unfollow = this.chain.follow((err) =>
      environment.logger?.error({ err }, `cannot follow the ${stream} stream`),
    );
  }

  /** Of the last entry that was applied. */
  get position(): number {
    return this.chain.head.position;
  }

  /** Resolves once all that was acknowledged before the call is applied. */
  async refresh(): Promise<void> {
    this.restored ??= this.chain.inTurn(() => this.restore());
    await this.restored;
    await this.chain.catchUp();
    this.saveIfDue();
  }

  /** Stores what `decide` returns as one entry, if anything. It runs on the newest state, and again after a lost race. */
  append(decide: () => readonly R[]): Promise<void> {
    return this.chain.inTurn(async () => {
      await this.chain.pull();
      for (let races = 1; ; races++) {
        const links: SealedRecord<R>[] = [];
        for (const record of decide()) links.push(seal(record, links.at(-1)?.hash ?? this.chain.head.hash));
        if (links.length === 0 || (await this.chain.append(links))) return this.saveIfDue();
        await backOff(races);
      }
    });
  }

  doubt(): void {
    this.chain.doubt();
  }

  async close(): Promise<void> {
    this.unfollow();
    await this.chain.inTurn(async () => undefined);
    await this.saved;
  }

  private apply(links: readonly SealedRecord<R>[], position: number): void {
    const projections = Object.values(this.projections);
    for (const { record } of links) {
      for (const each of projections) if (each.kinds.includes(record.kind)) each.apply(record);
    }
    const lines = links.map(({ line }) => line);
    addEntry(this.digest, position, lines);
    this.unsavedRecords += links.length;
  }

  private async restore(): Promise<void> {
    const { log, logger } = this.environment;
    const { stream } = this;
    if (this.position > 0) return;
    let bytes: Uint8Array | undefined;
    try {
      bytes = await log.getSnapshot(stream);
      if (!bytes) return;
      const snapshot = decodeProjections(this.projections, this.kinds, bytes);
      const covered = snapshot.head.position;
      if ((await log.last(stream)) < covered) throw new Error(say("aheadOfLog"));
      const digest = createHash("sha256");
      for await (const { position, data } of log.read(stream, 1, covered)) addEntry(digest, position, [data]);
      if (digest.copy().digest("hex") !== snapshot.digest) throw new Error(say("otherEntries"));
      snapshot.restore();
      this.chain.head = snapshot.head;
      this.digest = digest;
    } catch (err) {
      logger?.warn({ err, stream }, "ignoring an unusable snapshot, and replaying the whole log");
      // It may hold secrets from entries that are gone.
      this.mustReplaceSnapshot = bytes !== undefined;
    }
  }

  private saveIfDue(): void {
    const { log, logger } = this.environment;
    const { stream, position } = this;
    if (this.unsavedRecords < Math.max(SNAPSHOT_RECORDS, position / 10) && !this.mustReplaceSnapshot) return;
    this.unsavedRecords = 0;
    this.mustReplaceSnapshot = false;
    const covered = { head: this.chain.head, digest: this.digest.copy().digest("hex") };
    const bytes = encodeProjections(this.projections, this.kinds, covered);
    this.saved = this.saved
      .then(() => log.putSnapshot(stream, bytes, position))
      .catch((err: unknown) => logger?.warn({ err, stream }, "cannot write a snapshot"));
  }
}

function addEntry(digest: Hash, position: number, pieces: readonly Uint8Array[]): void {
  for (const piece of pieces) digest.update(piece);
  digest.update(`${position}\n`);
}
