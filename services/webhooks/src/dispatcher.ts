import { laneOf, progressAt, type ServiceStore, type Subscription } from "#store";
import { BranchSender } from "./branch-sender.ts";
import { ProjectSender } from "./project-sender.ts";
import { SharedFeeds } from "./shared-feeds.ts";
import { type Sender, type SenderContext, SubscriptionSender } from "./subscription-sender.ts";

/** Keeps a sender for each subscription, and a second for one that asks about branches. */
export class Dispatcher {
  private readonly senders = new Map<string, Sender>();
  private readonly branchSenders = new Map<string, BranchSender>();
  private readonly feeds: SharedFeeds;
  private readonly unsubscribe: () => void;

  /** The catalog must be at least as new as the context's state, here and in `takeRequests`. */
  constructor(
    private readonly store: ServiceStore,
    private readonly context: SenderContext,
  ) {
    this.feeds = new SharedFeeds(store);
    const { webhooks } = store.catalog;
    for (const subscription of webhooks.list()) this.serve(subscription);
    this.unsubscribe = webhooks.subscribe(({ kind, subscription }) => {
      if (kind === "webhook-deleted") this.drop(subscription);
      else this.serve(subscription);
    });
    this.takeRequests();
  }

  get standing(): { lag: number; failing: number } {
    const all = Array.from(this.senders.keys(), (id) => this.sendersOf(id).map(({ standing }) => standing));
    return {
      lag: all.flat().reduce((sum, { lag }) => sum + lag, 0),
      failing: all.filter((own) => own.some(({ failing }) => failing)).length,
    };
  }

  /** Also forgets what the state holds of deleted subscriptions, and wakes every sender. */
  takeRequests(): void {
    const { state } = this.context;
    for (const { kind, subscription } of state.requests) {
      if (kind === "resume") for (const sender of this.sendersOf(subscription)) sender.startAfresh();
    }
    state.requests = state.requests.filter((each) => each.kind !== "resume" && this.senders.has(each.subscription));
    this.forgetDeleted();
    for (const subscription of this.store.catalog.webhooks.list()) this.serve(subscription);
  }

  async stop(graceMs: number): Promise<void> {
    this.unsubscribe();
    await Promise.all([...this.senders.values(), ...this.branchSenders.values()].map((sender) => sender.stop(graceMs)));
  }

  private serve(subscription: Subscription): void {
    const known = this.senders.get(subscription.id);
    if (known) known.update(subscription);
    else this.senders.set(subscription.id, this.senderOf(subscription));
    this.serveBranches(subscription);
  }

  private serveBranches(subscription: Subscription): void {
    const { id, branchStart } = subscription;
    const known = this.branchSenders.get(id);
    if (known?.start.position === branchStart?.position) {
      known?.update(subscription);
      return;
    }
    void known?.stop(0);
    if (branchStart) {
      this.branchSenders.set(id, new BranchSender(subscription, branchStart, this.store, this.feeds, this.context));
    } else {
      this.branchSenders.delete(id);
      this.forgetDeleted();
      this.context.changed();
    }
  }

  private sendersOf(id: string): Sender[] {
    return [this.senders.get(id), this.branchSenders.get(id)].filter((sender) => sender !== undefined);
  }

  private senderOf(subscription: Subscription): Sender {
    const { id, model, project, after } = subscription;
    const { store, feeds, context } = this;
    if (project) return new ProjectSender(subscription, project, store, feeds, context);
    const { progress } = context.state;
    progress[id] ??= progressAt(after);
    let sender: SubscriptionSender | undefined;
    const feed = feeds.open(model, () => sender?.hearNews());
    sender = new SubscriptionSender(subscription, progress[id], feed, context);
    context.changed();
    return sender;
  }

  private drop({ id }: Subscription): void {
    for (const sender of this.sendersOf(id)) void sender.stop(0);
    this.senders.delete(id);
    this.branchSenders.delete(id);
    this.forgetDeleted();
    this.context.changed();
  }

  private forgetDeleted(): void {
    const { progress } = this.context.state;
    for (const key of Object.keys(progress)) {
      const { subscription, ofBranches } = laneOf(key);
      if (!(ofBranches ? this.branchSenders : this.senders).has(subscription)) delete progress[key];
    }
  }
}
