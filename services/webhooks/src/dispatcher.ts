import { progressAt, type Store, type Subscription } from "#store";
import { Courier, type Depot } from "./courier.ts";
import type { Feed } from "./feed.ts";
import { ImportFeed } from "./import-feed.ts";
import { ModelFeed } from "./model-feed.ts";

/** Keeps a courier for each subscription, and a feed for each model that has any. */
export class Dispatcher {
  private readonly couriers = new Map<string, Courier>();
  private readonly feeds = new Map<string | null, { feed: Feed; couriers: Set<Courier> }>();
  private readonly unsubscribe: () => void;

  /** The catalog must be at least as new as the depot's state, here and in `takeRequests`. */
  constructor(
    private readonly store: Store,
    private readonly depot: Depot,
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
    const all = [...this.couriers.values()].map(({ standing }) => standing);
    return { lag: all.reduce((sum, { lag }) => sum + lag, 0), failing: all.filter(({ failing }) => failing).length };
  }

  /** Also forgets what the state holds of deleted subscriptions, and wakes every courier. */
  takeRequests(): void {
    const { state } = this.depot;
    for (const { kind, subscription } of state.requests) {
      if (kind === "resume") this.couriers.get(subscription)?.startAfresh();
    }
    state.requests = state.requests.filter((each) => each.kind !== "resume" && this.couriers.has(each.subscription));
    for (const id of Object.keys(state.progress)) if (!this.couriers.has(id)) delete state.progress[id];
    for (const subscription of this.store.catalog.webhooks.list()) this.serve(subscription);
  }

  async stop(graceMs: number): Promise<void> {
    this.unsubscribe();
    await Promise.all([...this.couriers.values()].map((courier) => courier.stop(graceMs)));
    for (const { feed } of this.feeds.values()) feed.close();
  }

  private serve(subscription: Subscription): void {
    const { id, model, after } = subscription;
    const known = this.couriers.get(id);
    if (known) {
      known.update(subscription);
      return;
    }
    const { progress } = this.depot.state;
    progress[id] ??= progressAt(after);
    const { feed, couriers } = this.feeds.get(model) ?? this.openFeed(model);
    const courier = new Courier(subscription, progress[id], feed, this.depot);
    couriers.add(courier);
    this.couriers.set(id, courier);
    this.depot.changed();
  }

  private openFeed(model: string | null): { feed: Feed; couriers: Set<Courier> } {
    const couriers = new Set<Courier>();
    const onNews = (): void => {
      for (const courier of couriers) courier.hearNews();
    };
    const feed = model === null ? new ImportFeed(this.store, onNews) : new ModelFeed(this.store, model, onNews);
    this.feeds.set(model, { feed, couriers });
    return { feed, couriers };
  }

  private drop({ id, model }: Subscription): void {
    const [courier, group] = [this.couriers.get(id), this.feeds.get(model)];
    if (!courier || !group) return;
    void courier.stop(0);
    this.couriers.delete(id);
    delete this.depot.state.progress[id];
    this.depot.changed();
    group.couriers.delete(courier);
    if (group.couriers.size > 0) return;
    group.feed.close();
    this.feeds.delete(model);
  }
}
