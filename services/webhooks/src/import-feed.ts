import { LOG_START, LogReader, type ServiceStore, type Subscription } from "#store";
import { eventsFor, type WebhookEvent } from "./events/events.ts";
import type { Feed } from "./feed.ts";

/** The imports of the whole server, each counted as a revision. It loads no model. */
export class ImportFeed implements Feed {
  readonly close: () => void;

  constructor(
    private readonly store: ServiceStore,
    onNews: () => void,
  ) {
    this.close = store.catalog.subscribe(onNews);
  }

  get head(): number {
    return this.store.catalog.webhooks.imports.length;
  }

  async has(revision: number): Promise<boolean> {
    return revision <= this.head;
  }

  /** None for a model that was deleted since. */
  async eventsAt(subscription: Subscription, revision: number): Promise<WebhookEvent[]> {
    const { catalog, environment } = this.store;
    const model = catalog.findModelById(catalog.webhooks.imports[revision - 1]);
    if (!model) return [];
    for await (const { commits } of new LogReader(environment.log).commits(model.id, LOG_START)) {
      return eventsFor(subscription, model, commits[0], () => Promise.reject(new Error("An import has no past")));
    }
    return [];
  }
}
