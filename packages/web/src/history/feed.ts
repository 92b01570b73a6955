import { signal } from "@preact/signals";
import type { Client } from "#client";
import type { Commit, NamedRevision } from "#protocol";
import { runsOf } from "./runs.ts";

const PAGE = 30;
/** So many pages are read at a time, at most, to get past a run of keystrokes. */
const MOST_PAGES = 20;
/** How far the feed grows by itself before its oldest commits drop off. */
const HEADROOM = 200;

/** A model's latest commits, newest first, and the names of its revisions. Both are kept live. */
export class Feed {
  readonly commits = signal<readonly Commit[] | undefined>(undefined);
  readonly names = signal<readonly NamedRevision[]>([]);
  readonly failure = signal<unknown>(undefined);
  private capacity = HEADROOM;
  private namesAsked = 0;

  constructor(private readonly client: Client) {}

  /** Returns the function that stops it. */
  follow(): () => void {
    const stops = [
      this.client.on("commit", (commit) => {
        this.merge([commit]);
        if (Object.keys(commit.settings ?? {}).some((key) => key.startsWith("names/"))) void this.readNames();
      }),
      this.client.on("state", (state) => {
        if (state === "online" && this.failure.value) void this.readMore();
      }),
    ];
    void this.readMore();
    return () => {
      for (const stop of stops) stop();
    };
  }

  /** What comes before the oldest commit that is held: a page, or as many as make a page's worth of rows. */
  async readMore(): Promise<void> {
    let after = this.commits.value?.at(-1)?.revision;
    this.failure.value = undefined;
    const naming = this.readNames();
    try {
      const older: Commit[] = [];
      for (let pages = 0; pages < MOST_PAGES && after !== 1 && runsOf(older, []).length < PAGE / 2; pages++) {
        const { commits } = await this.client.log({ order: "newest", limit: PAGE, after });
        older.push(...commits);
        after = commits.at(-1)?.revision ?? 1;
      }
      await naming;
      this.capacity = (this.commits.value?.length ?? 0) + older.length + HEADROOM;
      this.merge(older);
    } catch (error) {
      this.failure.value = error;
    }
  }

  private async readNames(): Promise<void> {
    const turn = ++this.namesAsked;
    try {
      const names = await this.client.revisionNames();
      if (turn === this.namesAsked) this.names.value = names;
    } catch (error) {
      this.failure.value = error;
    }
  }

  private merge(more: readonly Commit[]): void {
    const byRevision = new Map([...more, ...(this.commits.value ?? [])].map((commit) => [commit.revision, commit]));
    this.commits.value = [...byRevision.values()].sort((a, b) => b.revision - a.revision).slice(0, this.capacity);
  }
}
