import type { ServiceStore } from "#store";
import type { Feed } from "./feed.ts";
import { ImportFeed } from "./import-feed.ts";
import { ModelFeed } from "./model-feed.ts";

/** Keeps one feed for each model that anyone follows, and one for the server's imports. */
export class SharedFeeds {
  private readonly feeds = new Map<string | null, { feed: Feed; listeners: Set<() => void> }>();

  constructor(private readonly store: ServiceStore) {}

  /** Closing what it returns closes the feed once no one else has it open. */
  open(model: string | null, onNews: () => void): Feed {
    const { feed, listeners } = this.feeds.get(model) ?? this.start(model);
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
        this.feeds.delete(model);
      },
    };
  }

  private start(model: string | null): { feed: Feed; listeners: Set<() => void> } {
    const listeners = new Set<() => void>();
    const onNews = (): void => {
      for (const listener of listeners) listener();
    };
    const feed = model === null ? new ImportFeed(this.store, onNews) : new ModelFeed(this.store, model, onNews);
    this.feeds.set(model, { feed, listeners });
    return { feed, listeners };
  }
}
