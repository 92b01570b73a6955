import { inSlices } from "#formats";
import { ProblemError } from "#protocol";
import type { ClashCause, ClashChange, ClashDefinition, RecordedTest } from "#store";
import { ClashSet } from "./clash-set.ts";
import { differencesOf, type Rekeying } from "./differences.ts";
import { isSame } from "./followed-model.ts";
import { changesFor, type ElementChanges, type LocatedElement } from "./tested-element.ts";

/** A restart goes through the commits since the last record, so one is written after this many that changed nothing. */
const COMMITS_PER_RECORD = 200;

export type Revisions = Readonly<Record<string, number>>;

/** One definition of a test as it is being followed, and how it stands to what is recorded of it. */
export class TestRun {
  readonly definition: ClashDefinition;
  /** Absent once it has failed. */
  set?: ClashSet;
  failure?: ProblemError;
  /** The revisions, models and offsets that it failed on. */
  failedOn?: string;
  /** What the recorded clashes are known to reflect. */
  reflects?: Revisions;
  /** Recorded revisions that a model's log no longer reaches, as after a recovery. */
  lostRevisions?: Revisions;
  /** The test's count of records when they last agreed with `set`. */
  private agreedAt = -1;
  /** The pairs that may have changed since then. */
  private readonly touched = new Set<string>();
  private unrecordedCommits = 0;

  constructor(readonly recorded: RecordedTest) {
    this.definition = recorded.definition;
    this.set = new ClashSet(this.definition);
  }

  async update(changes: ElementChanges<LocatedElement>, archived: boolean): Promise<void> {
    if (!this.set) return;
    try {
      const pairs = await inSlices(this.set.update(changesFor(this.definition, archived, changes)));
      for (const pair of pairs) this.touched.add(pair);
    } catch (error) {
      if (!(error instanceof ProblemError)) throw error;
      this.set = undefined;
      this.failure = error;
    }
  }

  /** Whether the record is of later revisions, as it is after a restart, or when another process came first. */
  isBehind(revisions: Revisions): boolean {
    const { revisions: recorded = {} } = this.recorded;
    return (
      recorded !== this.lostRevisions && Object.entries(recorded).some(([id, revision]) => revision > revisions[id])
    );
  }

  /** What the record lacks, if anything. */
  change(revisions: Revisions, cause: ClashCause, rekeying?: Rekeying): Omit<ClashChange, "modelNames"> | undefined {
    const { recorded, set } = this;
    if (!set || this.isBehind(revisions)) return undefined;
    const isNewCommit = (recorded.revisions?.[cause.model ?? ""] ?? 0) !== cause.revision;
    const pairs = this.agreedAt === recorded.records ? this.touched : undefined;
    const differences = differencesOf(recorded, set.found, pairs, isNewCommit ? rekeying : undefined);
    const isDue =
      Object.values(differences).some((list) => list.length > 0) ||
      !recorded.revisions ||
      recorded.revisions === this.lostRevisions ||
      !isSame(Object.keys(recorded.revisions), Object.keys(revisions)) ||
      (this.unrecordedCommits >= COMMITS_PER_RECORD && isNewCommit);
    return isDue ? { test: recorded.name, revisions, cause, ...differences } : undefined;
  }

  /** The record agreed with `set` when it had this many records. */
  agree(records: number, revisions: Revisions): void {
    if (records !== this.agreedAt) this.unrecordedCommits = 0;
    else if (!isSame(revisions, this.reflects)) this.unrecordedCommits++;
    this.agreedAt = records;
    this.reflects = revisions;
    this.touched.clear();
  }
}
