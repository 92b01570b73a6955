import { progressAt, type ServiceStore, type Subscription } from "#store";
import type { Feed } from "./feed.ts";
import { ImportFeed } from "./import-feed.ts";
import { ModelFeed } from "./model-feed.ts";
import { type SenderContext, SubscriptionSender } from "./subscription-sender.ts";

/** Keeps a sender for each subscription, and a feed for each model that has any. */
export class Dispatcher {
  private readonly senders = new Map<string, SubscriptionSender>();
  private readonly feeds = new Map<string | null, { feed: Feed; senders: Set<SubscriptionSender> }>();
  private readonly unsubscribe: () => void;

  /** The catalog must be at least as new as the context's state, here and in `takeRequests`. */
  constructor(
    private readonly store: ServiceStore,
    private readonly context: SenderContext,
  ) {
    const { webhooks } = store.catalog;
    for (const subscription of webhooks.list()) this.serve(subscription);
    this.unsubscribe = webhooks.subscribe(({ kind, subscription }) => {
      if (kind === "webhook-deleted") this.drop(subscription);
      else this.serve(subscription);
    });
    this.takeRequests();
  }

  get standing(): { lag: number; failing: number } {
    const all = [...this.senders.values()].map(({ standing }) => standing);
    return { lag: all.reduce((sum, { lag }) => sum + lag, 0), failing: all.filter(({ failing }) => failing).length };
  }

  /** Also forgets what the state holds of deleted subscriptions, and wakes every sender. */
  takeRequests(): void {
    const { state } = this.context;
    for (const { kind, subscription } of state.requests) {
      if (kind === "resume") this.senders.get(subscription)?.startAfresh();
    }
    state.requests = state.requests.filter((each) => each.kind !== "resume" && this.senders.has(each.subscription));
    for (const id of Object.keys(state.progress)) if (!this.senders.has(id)) delete state.progress[id];
    for (const subscription of this.store.catalog.webhooks.list()) this.serve(subscription);
  }

  async stop(graceMs: number): Promise<void> {
    this.unsubscribe();
    await Promise.all([...this.senders.values()].map((sender) => sender.stop(graceMs)));
    for (const { feed } of this.feeds.values()) feed.close();
  }

  private serve(subscription: Subscription): void {
    const { id, model, after } = subscription;
    const known = this.senders.get(id);
    if (known) {
      known.update(subscription);
      return;
    }
    const { progress } = this.context.state;
    progress[id] ??= progressAt(after);
    const { feed, senders } = this.feeds.get(model) ?? this.openFeed(model);
    const sender = new SubscriptionSender(subscription, progress[id], feed, this.context);
    senders.add(sender);
    this.senders.set(id, sender);
    this.context.changed();
  }

  private openFeed(model: string | null): { feed: Feed; senders: Set<SubscriptionSender> } {
    const senders = new Set<SubscriptionSender>();
    const onNews = (): void => {
      for (const sender of senders) sender.hearNews();
    };
    const feed = model === null ? new ImportFeed(this.store, onNews) : new ModelFeed(this.store, model, onNews);
    this.feeds.set(model, { feed, senders });
    return { feed, senders };
  }

  private drop({ id, model }: Subscription): void {
    const [sender, group] = [this.senders.get(id), this.feeds.get(model)];
    if (!sender || !group) return;
    void sender.stop(0);
    this.senders.delete(id);
    delete this.context.state.progress[id];
    this.context.changed();
    group.senders.delete(sender);
    if (group.senders.size > 0) return;
    group.feed.close();
    this.feeds.delete(model);
  }
}
