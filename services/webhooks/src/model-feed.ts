import { say } from "#messages/webhooks";
import type { Commit } from "#protocol";
import {
  type BranchEntry,
  isSameProject,
  LogReader,
  type ModelHandle,
  type ServiceStore,
  type Subscription,
} from "#store";
import { branchCommitEventsFor, eventsFor, type Locate, type WebhookEvent } from "./events/events.ts";
import type { Feed } from "./feed.ts";

const PAGE = 32;
/** What the recent commits may weigh together, in changes. A commit weighs some by itself. */
const RECENT_WEIGHT = 20_000;
const COMMIT_WEIGHT = 20;
const WARM_MS = 2000;
/** In case the notice of a commit was lost. */
const RECHECK_MS = 10_000;

const weightOf = ({ changes }: Commit): number => COMMIT_WEIGHT + changes.length;

/**
 * The commits of one model or branch, read once for all its subscriptions. Whoever is behind reads from the log, so a backlog takes no
 * memory. The model is loaded only when a commit is asked for.
 */
export class ModelFeed implements Feed {
  head = 0;
  private stale = true;
  private refreshing?: Promise<void>;
  private readonly model: ModelHandle;
  private readonly recent = new Map<number, Commit>();
  private weight = 0;
  private readonly pages = new Map<number, Promise<Commit>>();
  private readonly cooling = setTimeout(() => this.cool(), WARM_MS).unref();
  private readonly rechecking: NodeJS.Timeout;
  private readonly unfollow: () => void;

  constructor(
    private readonly store: ServiceStore,
    private readonly id: string,
    onNews: () => void,
    private readonly branch?: BranchEntry,
  ) {
    this.model = store.models.handle(id, branch?.id);
    this.unfollow = new LogReader(store.environment.log).follow(branch?.id ?? id, () => {
      this.stale = true;
      onNews();
    });
    this.rechecking = setInterval(() => this.refresh().then(onNews, onNews), RECHECK_MS).unref();
  }

  async has(revision: number): Promise<boolean> {
    while (revision > this.head && (this.stale || this.refreshing)) await this.refresh();
    return revision <= this.head;
  }

  async eventsAt(subscription: Subscription, revision: number): Promise<WebhookEvent[]> {
    this.cooling.refresh();
    try {
      const commit = this.recent.get(revision) ?? (await shared(this.pages, revision, () => this.readPage(revision)));
      const project = subscription.project ?? subscription.manager?.project;
      // The commit may have come from another node sooner than a change of rights that was made before it.
      if (project) await this.store.catalog.refresh();
      const entry = this.store.catalog.findModelById(this.id);
      if (!entry || (project && !isSameProject(project, entry.project))) return [];
      const locate: Locate = (...asked) => this.model.call("whereabouts", ...asked);
      return await (this.branch
        ? branchCommitEventsFor(subscription, entry, this.branch.name, commit, locate)
        : eventsFor(subscription, entry, commit, locate));
    } catch (error) {
      this.cool();
      throw error;
    } finally {
      this.cooling.refresh();
    }
  }

  close(): void {
    this.unfollow();
    clearInterval(this.rechecking);
    clearTimeout(this.cooling);
    this.cool();
  }

  private refresh(): Promise<void> {
    this.refreshing ??= this.findHead().finally(() => {
      this.refreshing = undefined;
    });
    return this.refreshing;
  }

  private async findHead(): Promise<void> {
    this.stale = false;
    try {
      this.head = await this.store.revisionOf(this.branch?.id ?? this.id);
    } catch (error) {
      this.stale = true;
      this.cool();
      throw error;
    }
  }

  /** Resolves with the first commit of the page. */
  private async readPage(first: number): Promise<Commit> {
    const page = await this.model.call("commitsAfter", first - 1, PAGE);
    if (page.length === 0) throw new Error(say("modelLacksRevision", { revision: first }));
    for (const commit of page) {
      if (this.recent.has(commit.revision)) continue;
      this.recent.set(commit.revision, commit);
      this.weight += weightOf(commit);
    }
    for (const [revision, oldest] of this.recent) {
      if (this.weight <= RECENT_WEIGHT || this.recent.size <= page.length) break;
      this.recent.delete(revision);
      this.weight -= weightOf(oldest);
    }
    return page[0];
  }

  private cool(): void {
    this.recent.clear();
    this.weight = 0;
  }
}

/** Those who ask for a revision while it is being read share that reading. */
function shared<T>(running: Map<number, Promise<T>>, revision: number, read: () => Promise<T>): Promise<T> {
  const reading = running.get(revision) ?? read().finally(() => running.delete(revision));
  running.set(revision, reading);
  return reading;
}
