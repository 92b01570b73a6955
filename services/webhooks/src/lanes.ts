import type { Subscription } from "#store";
import type { Sender, SubscriptionSender } from "./subscription-sender.ts";

/** In case a notice was lost, or the log could not be read. */
export const RECHECK_MS = 10_000;

/** Serves a subscription that follows several streams, with a sender for each. */
export abstract class Lanes implements Sender {
  protected readonly lanes = new Map<string, SubscriptionSender>();

  constructor(protected subscription: Subscription) {}

  get standing(): { lag: number; failing: boolean } {
    const all = [...this.lanes.values()].map(({ standing }) => standing);
    return { lag: all.reduce((sum, { lag }) => sum + lag, 0), failing: all.some(({ failing }) => failing) };
  }

  update(subscription: Subscription): void {
    this.subscription = subscription;
    for (const lane of this.lanes.values()) lane.update(subscription);
  }

  startAfresh(): void {
    for (const lane of this.lanes.values()) lane.startAfresh();
  }

  async stop(graceMs: number): Promise<void> {
    await Promise.all(Array.from(this.lanes.values(), (lane) => lane.stop(graceMs)));
  }

  protected close(key: string): void {
    void this.lanes.get(key)?.stop(0);
    this.lanes.delete(key);
  }
}
