import type { Catalog, JournalItem, Subscription } from "#store";
import { projectEventsFor, type WebhookEvent } from "./events/events.ts";
import type { Feed } from "./feed.ts";

/** What one stream holds of a project, with each position counted as a revision. */
export class JournalFeed implements Feed {
  private journalItems: readonly JournalItem[] = [];

  constructor(
    private readonly catalog: Catalog,
    private readonly read: () => Promise<readonly JournalItem[]>,
    readonly close: () => void,
    private readonly eventsOf = projectEventsFor,
  ) {}

  get head(): number {
    return this.journalItems.at(-1)?.position ?? 0;
  }

  async has(position: number): Promise<boolean> {
    if (position > this.head) this.journalItems = await this.read();
    return position <= this.head;
  }

  async eventsAt(subscription: Subscription, position: number): Promise<WebhookEvent[]> {
    const found = this.journalItems.filter((each) => each.position === position);
    // The journal may be ahead of the catalog, which knows whether the subscription still runs.
    if (found.length > 0) await this.catalog.refresh();
    return found.flatMap(({ item }) => this.eventsOf(subscription, item));
  }
}
