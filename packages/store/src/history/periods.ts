import { setImmediate } from "node:timers/promises";
import { inSlices, type Steps } from "#formats";
import { type ModelState, type Period, Segment, type SnapshotRow, Timeline } from "#model";
import { ProblemError } from "#protocol";
import { sha256 } from "../chain/entry.ts";
import { type StoredCommit, streamOf } from "../commits/model-record.ts";
import type { Environment } from "../environment.ts";
import { decodeSegments, type SegmentRef } from "../models/snapshot.ts";
import { COMMITS_PER_READ } from "./commit-range.ts";
import { countWhile } from "./postings.ts";

const CACHED_BYTES = 16 * 1024 * 1024;
/** Further behind than this, a node looks for the segments that another has stored. */
const FAR_BEHIND = 2000;

/** Where the past of a branch starts. */
export interface Fork {
  readonly revision: number;
  /** The model's, which has the revisions up to the fork. */
  readonly periods: Periods;
  rows(): Promise<SnapshotRow[]>;
}

interface Source {
  /** Of the model or the branch whose stream it has. */
  readonly streamId: string;
  readonly state: ModelState;
  read(after: number, limit: number): Promise<StoredCommit[]>;
}

/**
 * A model's past, as stored segments and the open period after them. They follow from the log alone, so every node
 * makes the same blobs, and one that is lost is made again.
 */
export class Periods {
  private readonly refs: SegmentRef[];
  /** By hash, the most recently used last. */
  private readonly cache = new Map<string, Segment>();
  private cachedBytes = 0;
  private open?: Timeline;
  private advancing?: Promise<void>;

  constructor(
    private readonly environment: Environment,
    private readonly model: Source,
    segments: readonly SegmentRef[] = [],
    private readonly fork?: Fork,
  ) {
    this.refs = [...segments];
  }

  get segments(): readonly SegmentRef[] {
    return this.refs;
  }

  /** The period that holds a revision of the model. */
  async at(revision: number): Promise<Period> {
    if (this.fork && revision <= this.fork.revision) return this.fork.periods.at(revision);
    if (revision - this.reached > FAR_BEHIND) await this.inTurn(() => this.adopt());
    await this.reach(revision);
    const place = countWhile(this.refs.length, (at) => this.refs[at][0] < revision);
    if (place < this.refs.length) return this.segment(place);
    if (revision === 1) return new Timeline(this.model.state);
    // A step that failed meanwhile drops the open period.
    return this.open ?? this.at(revision);
  }

  /** Stores every period that is full by this revision. */
  async reach(revision: number): Promise<void> {
    while (this.reached < revision) await this.inTurn(() => this.advance(revision));
  }

  private get reached(): number {
    return this.open?.revision ?? this.refs.at(-1)?.[0] ?? this.fork?.revision ?? 1;
  }

  /** Joins the step that is under way, if there is one. */
  private inTurn(step: () => Promise<void>): Promise<void> {
    this.advancing ??= step().finally(() => {
      this.advancing = undefined;
    });
    return this.advancing;
  }

  private async advance(revision: number): Promise<void> {
    const commits = await this.commits(this.reached, revision);
    while (commits.length > 0) {
      const timeline = this.open ?? (await this.opening(this.refs.length));
      await inSlices(this.fill(timeline, commits));
      if (!timeline.full) continue;
      const hash = await this.store(timeline.pack());
      this.refs.push([timeline.revision, hash]);
      this.open = new Timeline(this.model.state, timeline);
    }
  }

  /** Moves commits from the front of the list into the open period, until it is full. */
  private *fill(timeline: Timeline, commits: StoredCommit[]): Steps {
    for (let landed = commits.shift(); landed; landed = commits.shift()) {
      // Half a commit must not stay in it.
      this.open = undefined;
      if (landed.result) timeline.add(landed.result);
      this.open = timeline;
      if (timeline.full) return;
      yield;
    }
  }

  private async commits(after: number, last: number): Promise<StoredCommit[]> {
    await setImmediate();
    return this.model.read(after, Math.min(COMMITS_PER_READ, last - after));
  }

  private async adopt(): Promise<void> {
    const { streamId: id, state } = this.model;
    const { log, logger } = this.environment;
    try {
      const bytes = await log.getSnapshot(streamOf(id));
      const later = (bytes ? decodeSegments(bytes, id) : []).slice(this.refs.length);
      for (const ref of later) {
        if (ref[0] > state.revision) break;
        this.refs.push(ref);
        this.open = undefined;
      }
    } catch (err) {
      logger?.warn({ err, model: id }, "ignoring an unusable snapshot, and reading the past from the log");
    }
  }

  private async opening(place: number): Promise<Timeline> {
    if (place === 0 && this.fork) {
      const rows = await this.fork.rows();
      return new Timeline(this.model.state, { revision: this.fork.revision, rowsAt: () => rows });
    }
    return new Timeline(this.model.state, place > 0 ? await this.segment(place - 1) : undefined);
  }

  private async segment(place: number): Promise<Segment> {
    const { streamId: id, state } = this.model;
    const [last, hash] = this.refs[place];
    try {
      const segment =
        this.cache.get(hash) ?? new Segment(state, await this.environment.log.getBlob(streamOf(id), hash));
      this.remember(hash, segment);
      return segment;
    } catch (err) {
      if (!(err instanceof ProblemError && err.problem.code === "damaged")) throw err;
      this.environment.logger?.warn({ err, model: id }, "making a segment of the past again from the log");
    }
    const timeline = await this.opening(place);
    while (timeline.revision < last) {
      for (const { result } of await this.commits(timeline.revision, last)) if (result) timeline.add(result);
    }
    const segment = timeline.pack();
    this.refs[place] = [last, await this.store(segment)];
    return segment;
  }

  /** A full disk does not stop a reader: the segment then counts as lost. */
  private async store(segment: Segment): Promise<string> {
    const { log, logger } = this.environment;
    const hash = await log.putBlob(streamOf(this.model.streamId), segment.bytes).catch((err: unknown) => {
      logger?.warn({ err, model: this.model.streamId }, "cannot store a segment of the past");
      return sha256(segment.bytes);
    });
    this.remember(hash, segment);
    return hash;
  }

  private remember(hash: string, segment: Segment): void {
    if (!this.cache.delete(hash)) this.cachedBytes += segment.bytes.length;
    this.cache.set(hash, segment);
    for (const [oldest, { bytes }] of this.cache) {
      if (this.cachedBytes <= CACHED_BYTES || oldest === hash) break;
      this.cache.delete(oldest);
      this.cachedBytes -= bytes.length;
    }
  }
}
