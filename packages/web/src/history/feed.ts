import { batch, computed, signal } from "@preact/signals";
import type { Client } from "#client";
import { type Commit, changesUnits, type LogContext, type NamedRevision, reversalsOf, revertTarget } from "#protocol";
import { filterOf, type HistoryView, matches } from "./history-view.ts";
import { runsOf } from "./runs.ts";
import { readSummaries } from "./summaries.ts";

const PAGE = 30;
/** So many pages are read at a time, at most, to get past a run of keystrokes. */
const MOST_PAGES = 20;
/** How far the feed grows by itself before its oldest commits drop off. */
const HEADROOM = 200;
/** So many later revisions show above the one that was jumped to. */
const ABOVE_TARGET = 3;

/** The commits of a view, newest first, with the names of revisions and the log's context. All are kept live. */
export class Feed {
  readonly commits = signal<readonly Commit[] | undefined>(undefined);
  readonly names = signal<readonly NamedRevision[]>([]);
  readonly context = signal<LogContext>({ users: [], lengthUnits: [], reverts: [] });
  readonly reversals = computed(() => reversalsOf(this.context.value.reverts));
  readonly hasOlder = signal(false);
  /** After a jump. Commits that land are then left out, since they would hide a gap. */
  readonly hasNewer = signal(false);
  readonly warning = signal<string | undefined>(undefined);
  readonly failure = signal<unknown>(undefined);
  private capacity = HEADROOM;
  private namesAsked = 0;
  /** Where the next older page starts. Undefined for the newest. */
  private olderThan: number | undefined;
  private failed: () => Promise<void> = () => this.readOlder();

  constructor(
    private readonly client: Client,
    private readonly view: HistoryView,
  ) {
    const top = (view.revision ?? Number.POSITIVE_INFINITY) + ABOVE_TARGET;
    this.hasNewer.value = top < client.revision;
    if (top < client.revision) this.olderThan = top + 1;
  }

  /** Returns the function that stops it. */
  follow(): () => void {
    const stops = [
      this.client.on("commit", (commit) => this.take(commit)),
      this.client.on("state", (state) => {
        if (state === "online" && this.failure.value) void this.retry();
      }),
    ];
    void this.readOlder();
    return () => {
      for (const stop of stops) stop();
    };
  }

  retry(): Promise<void> {
    return this.failed();
  }

  /** What comes before the oldest commit that is held: a page, or as many as make a page's worth of rows. */
  readOlder(): Promise<void> {
    return this.reading(async () => {
      const naming = this.readNames();
      const older: Commit[] = [];
      let after = this.olderThan;
      for (let pages = 0; pages < MOST_PAGES && runsOf(older, new Set()).length < PAGE / 2; pages++) {
        const page = await readSummaries(this.client, { ...filterOf(this.view), order: "newest", limit: PAGE, after });
        older.push(...page.commits);
        this.warning.value = page.warning;
        after = page.next;
        if (after === undefined) break;
      }
      await Promise.all([naming, this.readContext(older.at(-1)?.revision)]);
      batch(() => {
        this.olderThan = after;
        this.hasOlder.value = after !== undefined;
        this.grow(older);
      });
    });
  }

  readNewer(): Promise<void> {
    return this.reading(async () => {
      const after = this.commits.value?.at(0)?.revision;
      const seen = this.client.revision;
      const { commits, next } = await readSummaries(this.client, { ...filterOf(this.view), limit: PAGE, after });
      batch(() => {
        // One that landed meanwhile was left out, and may have missed the page too.
        this.hasNewer.value =
          next !== undefined || this.client.revision > Math.max(seen, commits.at(-1)?.revision ?? 0);
        this.grow(commits);
      });
    });
  }

  private async reading(read: () => Promise<void>): Promise<void> {
    this.failure.value = undefined;
    await read().catch((error: unknown) => {
      this.failed = () => this.reading(read);
      this.failure.value = error;
    });
  }

  private take(commit: Commit): void {
    const reverts = revertTarget(commit);
    batch(() => {
      this.learn({ users: [commit.user], reverts: reverts ? [{ revision: commit.revision, reverts }] : [] });
      if (this.hasNewer.value || !matches(this.view, commit)) return;
      this.warning.value = undefined;
      this.merge([commit]);
    });
    if (changesUnits(commit)) void this.reading(() => this.readContext());
    if (Object.keys(commit.settings ?? {}).some((key) => key.startsWith("names/"))) void this.readNames();
  }

  private async readContext(after?: number): Promise<void> {
    this.learn(await this.client.logContext(after));
  }

  private learn({ users, reverts, lengthUnits }: Omit<LogContext, "lengthUnits"> & Partial<LogContext>): void {
    const known = this.context.value;
    if (!lengthUnits && reverts.length === 0 && users.every((user) => known.users.includes(user))) return;
    this.context.value = {
      users: [...new Set([...known.users, ...users])],
      lengthUnits: lengthUnits ?? known.lengthUnits,
      reverts: [...new Map([...known.reverts, ...reverts].map((each) => [each.revision, each])).values()],
    };
  }

  private async readNames(): Promise<void> {
    const turn = ++this.namesAsked;
    try {
      const names = await this.client.revisionNames();
      if (turn === this.namesAsked) this.names.value = names;
    } catch (error) {
      this.failed = () => this.reading(() => this.readNames());
      this.failure.value = error;
    }
  }

  private grow(more: readonly Commit[]): void {
    this.capacity = (this.commits.value?.length ?? 0) + more.length + HEADROOM;
    this.merge(more);
  }

  private merge(more: readonly Commit[]): void {
    const byRevision = new Map([...more, ...(this.commits.value ?? [])].map((commit) => [commit.revision, commit]));
    const kept = [...byRevision.values()].sort((a, b) => b.revision - a.revision).slice(0, this.capacity);
    this.commits.value = kept;
    if (kept.length === byRevision.size) return;
    this.olderThan = kept.at(-1)?.revision;
    this.hasOlder.value = true;
  }
}
