import {
  type Arrival,
  CONTROL_STREAM,
  isSameProject,
  laneKey,
  laneOf,
  PROJECT_LANE,
  progressAt,
  projectIdOf,
  type ServiceStore,
  type Subscription,
  streamOfProject,
} from "#store";
import type { Feed } from "./feed.ts";
import { JournalFeed } from "./journal-feed.ts";
import { Lanes } from "./lanes.ts";
import type { SharedFeeds } from "./shared-feeds.ts";
import { type SenderContext, SubscriptionSender } from "./subscription-sender.ts";

/** Serves a subscription on a project, with a lane for each stream. Lanes come and go as the project's models do. */
export class ProjectSender extends Lanes {
  constructor(
    subscription: Subscription,
    private readonly project: string,
    private readonly store: ServiceStore,
    private readonly feeds: SharedFeeds,
    private readonly context: SenderContext,
  ) {
    super(subscription);
    const { catalog, projects, environment } = store;
    const { id, after, starts } = subscription;
    const unsubscribe = catalog.subscribe((event) => {
      if ("model" in event || (event.kind === "rights-changed" && isSameProject(event.project, project)))
        this.wakeSignal.wake();
    });
    const fromControl = new JournalFeed(catalog, () => projects.journal.ofControl(project), unsubscribe);
    this.open(id, after, () => fromControl);
    this.open(laneKey(id, PROJECT_LANE), starts?.[PROJECT_LANE] ?? 0, (onNews) => {
      const unfollow = environment.log.follow(streamOfProject(projectIdOf(project)), onNews);
      return new JournalFeed(catalog, () => projects.journal.ofProject(project), unfollow);
    });
    this.keepLooking(
      () => Promise.all([this.followModels(), this.rewindCutStreams()]),
      (err) => context.logger?.warn({ err, webhook: subscription.id }, "cannot follow a project's models"),
    );
  }

  /** After a recovery a stream may be shorter than a lane has come, which would then pass over what happens next. */
  private async rewindCutStreams(): Promise<void> {
    const { id } = this.subscription;
    const streams = { [id]: CONTROL_STREAM, [laneKey(id, PROJECT_LANE)]: streamOfProject(projectIdOf(this.project)) };
    for (const [key, stream] of Object.entries(streams)) {
      const progress = this.context.state.progress[key];
      const reached = progress?.revision ?? 0;
      const last = await this.store.environment.log.last(stream);
      if (reached > last) progress.revision = last;
    }
  }

  private async followModels(): Promise<void> {
    const { id } = this.subscription;
    const { state } = this.context;
    const arrivals = await this.store.projects.journal.arrivalsIn(this.project);
    if (this.stopped) return;
    const wanted = new Map(
      Array.from(arrivals, ([model, each]) => [laneKey(id, model, each.position), { model, each }]),
    );
    for (const key of Object.keys(state.progress)) {
      const { subscription, lane = PROJECT_LANE, ofBranches } = laneOf(key);
      if (subscription !== id || ofBranches || lane === PROJECT_LANE || wanted.has(key)) continue;
      this.close(key);
      delete state.progress[key];
      state.requests = state.requests.filter(
        (request) => request.subscription !== id || request.kind !== "redeliver" || request.model !== lane,
      );
      this.context.changed();
    }
    const opening = Array.from(wanted, async ([key, { model, each }]) => {
      if (this.lanes.has(key)) return;
      const start = state.progress[key]?.revision ?? (await this.startOf(model, each));
      if (!this.stopped) this.open(key, start, (onNews) => this.feeds.open(model, onNews));
    });
    for (const outcome of await Promise.allSettled(opening)) if (outcome.status === "rejected") throw outcome.reason;
  }

  /** A model that is brought in later is followed from that moment, however long after it the service runs. */
  private async startOf(model: string, { position, time, imported }: Arrival): Promise<number> {
    const { after, starts } = this.subscription;
    const start = starts?.[model];
    if (start !== undefined && (position <= after || start === 0)) return start;
    if (imported) return 0;
    // A commit of the same millisecond may have come after.
    const before = new Date(Date.parse(time) - 1).toISOString();
    const isOlder = (this.store.catalog.findModelById(model)?.created ?? time) < before;
    return isOlder ? this.store.models.handle(model).call("revision", before) : 1;
  }

  private open(key: string, start: number, feedOf: (onNews: () => void) => Feed): void {
    const { subscription, context } = this;
    const { progress } = context.state;
    const { lane: name } = laneOf(key);
    progress[key] ??= progressAt(start);
    const feed = feedOf(() => this.lanes.get(key)?.hearNews());
    const lane = name === undefined ? undefined : { name, main: progress[subscription.id] };
    this.lanes.set(key, new SubscriptionSender(subscription, progress[key], feed, context, lane));
    context.changed();
  }
}
