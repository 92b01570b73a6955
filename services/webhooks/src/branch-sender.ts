import { branchCommitType } from "#protocol";
import {
  BRANCH_STEPS_LANE,
  type BranchEntry,
  type BranchStart,
  branchLaneKey,
  CONTROL_STREAM,
  type JournalItem,
  laneOf,
  progressAt,
  type ServiceStore,
  type Subscription,
} from "#store";
import { branchStepEventsFor } from "./events/events.ts";
import type { Feed } from "./feed.ts";
import { JournalFeed } from "./journal-feed.ts";
import { Lanes } from "./lanes.ts";
import type { SharedFeeds } from "./shared-feeds.ts";
import { type SenderContext, SubscriptionSender } from "./subscription-sender.ts";

/** A branch whose commits are to be sent, but for those from before its model `joined` the project. */
interface Followed {
  readonly branch: BranchEntry;
  readonly joined?: string;
}

/** Serves what a subscription asks of branches: one lane for the steps of their review, and one for each branch's commits. */
export class BranchSender extends Lanes {
  private readonly stepsKey: string;
  /** The lanes of ended branches that have nothing left to send. */
  private readonly finished = new Set<string>();

  constructor(
    subscription: Subscription,
    readonly start: BranchStart,
    private readonly store: ServiceStore,
    private readonly feeds: SharedFeeds,
    private readonly context: SenderContext,
  ) {
    super(subscription);
    const unsubscribe = store.catalog.subscribe((event) => {
      if ("model" in event || "branch" in event) this.wakeSignal.wake();
    });
    this.stepsKey = this.keyOf(BRANCH_STEPS_LANE);
    const steps = new JournalFeed(store.catalog, () => this.steps(), unsubscribe, branchStepEventsFor);
    this.open(BRANCH_STEPS_LANE, start.position, steps);
    this.keepLooking(
      () => Promise.all([this.followBranches(), this.rewindCutControl()]),
      (err) => context.logger?.warn({ err, webhook: subscription.id }, "cannot follow the branches"),
    );
  }

  override update(subscription: Subscription): void {
    if (subscription !== this.subscription) this.wakeSignal.wake();
    super.update(subscription);
  }

  private steps(): Promise<readonly JournalItem[]> {
    const { project, model } = this.subscription;
    const { journal } = this.store.projects;
    return project ? journal.ofControl(project) : journal.ofBranches(model ?? "");
  }

  /** After a recovery the stream may be shorter than the lane has come. */
  private async rewindCutControl(): Promise<void> {
    const progress = this.context.state.progress[this.stepsKey];
    const reached = progress?.revision ?? 0;
    const last = await this.store.environment.log.last(CONTROL_STREAM);
    if (reached > last) progress.revision = last;
  }

  private async followBranches(): Promise<void> {
    const { progress } = this.context.state;
    const wanted = await this.wanted();
    if (this.stopped) return;
    for (const key of Object.keys(progress)) {
      const { subscription, ofBranches } = laneOf(key);
      if (subscription !== this.subscription.id || !ofBranches || key === this.stepsKey || wanted.has(key)) continue;
      this.close(key);
      this.finished.delete(key);
      delete progress[key];
      this.context.changed();
    }
    const following = Array.from(wanted, ([key, each]) => this.follow(key, each));
    for (const outcome of await Promise.allSettled(following)) if (outcome.status === "rejected") throw outcome.reason;
  }

  /** By the key of their lanes: the branches that were open at the start, or at any time since. */
  private async wanted(): Promise<Map<string, Followed>> {
    const { catalog, projects } = this.store;
    const { project, model } = this.subscription;
    const { position } = this.start;
    const active = new Set((await this.steps()).filter((step) => step.position > position).map((step) => step.branch));
    const arrivals = project ? await projects.journal.arrivalsIn(project) : new Map([[model ?? "", undefined]]);
    const wanted = new Map<string, Followed>();
    for (const [id, arrival] of arrivals) {
      const joined = arrival && position > 0 && arrival.position > position ? arrival.time : undefined;
      for (const branch of catalog.branches.of(id)) {
        if (branch.state === "open" || active.has(branch.id)) wanted.set(this.keyOf(branch.id), { branch, joined });
      }
    }
    return wanted;
  }

  private async follow(key: string, { branch, joined }: Followed): Promise<void> {
    if (this.finished.has(key)) return;
    const reached = this.context.state.progress[key]?.revision ?? this.start.revisions[branch.id] ?? branch.from;
    if (branch.state !== "open" && reached >= (await this.store.revisionOf(branch.id))) {
      this.finished.add(key);
      return this.close(key);
    }
    if (this.stopped || this.lanes.has(key)) return;
    const feed = this.feeds.open(branch.model, () => this.lanes.get(key)?.hearNews(), branch);
    this.open(branch.id, reached, {
      get head() {
        return feed.head;
      },
      has: feed.has,
      close: feed.close,
      async eventsAt(subscription, revision) {
        // Reading a commit loads the branch.
        if (!branchCommitType.options.some((type) => subscription.filter.events?.includes(type))) return [];
        const events = await feed.eventsAt(subscription, revision);
        return joined ? events.filter(({ body }) => JSON.parse(body).timestamp >= joined) : events;
      },
    });
  }

  private open(name: string, start: number, feed: Feed): void {
    const { subscription, context } = this;
    const { progress } = context.state;
    const key = this.keyOf(name);
    progress[key] ??= progressAt(start);
    const lane = { name, main: progress[subscription.id] };
    this.lanes.set(key, new SubscriptionSender(subscription, progress[key], feed, context, lane));
    context.changed();
  }

  private keyOf(lane: string): string {
    return branchLaneKey(this.subscription.id, lane, this.start.position);
  }
}
