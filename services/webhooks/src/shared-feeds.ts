import type { BranchEntry, ServiceStore } from "#store";
import type { Feed } from "./feed.ts";
import { ImportFeed } from "./import-feed.ts";
import { ModelFeed } from "./model-feed.ts";

/** Keeps one feed for each model or branch that anyone follows, and one for the server's imports. */
export class SharedFeeds {
  private readonly feeds = new Map<string | null, { feed: Feed; listeners: Set<() => void> }>();

  constructor(private readonly store: ServiceStore) {}

  /** Closing what it returns closes the feed once no one else has it open. */
  open(model: string | null, onNews: () => void, branch?: BranchEntry): Feed {
    const { feed, listeners } = this.feeds.get(branch?.id ?? model) ?? this.start(model, branch);
    listeners.add(onNews);
    return {
      get head() {
        return feed.head;
      },
      has: (revision) => feed.has(revision),
      eventsAt: (subscription, revision) => feed.eventsAt(subscription, revision),
      close: () => {
        if (!listeners.delete(onNews) || listeners.size > 0) return;
        feed.close();
        this.feeds.delete(branch?.id ?? model);
      },
    };
  }

  private start(model: string | null, branch?: BranchEntry): { feed: Feed; listeners: Set<() => void> } {
    const listeners = new Set<() => void>();
    const onNews = (): void => {
      for (const listener of listeners) listener();
    };
    const feed = model === null ? new ImportFeed(this.store, onNews) : new ModelFeed(this.store, model, onNews, branch);
    this.feeds.set(branch?.id ?? model, { feed, listeners });
    return { feed, listeners };
  }
}
