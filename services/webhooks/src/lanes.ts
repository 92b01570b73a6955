import type { Subscription } from "#store";
import type { Sender, SubscriptionSender } from "./subscription-sender.ts";
import { WakeSignal } from "./wake-signal.ts";

/** In case a notice was lost, or the log could not be read. */
const RECHECK_MS = 10_000;

/** Serves a subscription that follows several streams, with a sender for each. */
export abstract class Lanes implements Sender {
  protected readonly lanes = new Map<string, SubscriptionSender>();
  /** Rung when the streams to follow may have changed. */
  protected readonly wakeSignal = new WakeSignal();
  protected stopped = false;
  private running?: Promise<void>;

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
    this.stopped = true;
    this.wakeSignal.wake();
    await Promise.all([this.running, ...Array.from(this.lanes.values(), (lane) => lane.stop(graceMs))]);
  }

  /** Has `look` open and close lanes at each wake-up, until the stop. */
  protected keepLooking(look: () => Promise<unknown>, onError: (err: unknown) => void): void {
    this.running = (async () => {
      while (!this.stopped) {
        await look().catch(onError);
        for (const lane of this.lanes.values()) lane.hearNews();
        await this.wakeSignal.wait(RECHECK_MS);
      }
    })();
  }

  protected close(key: string): void {
    void this.lanes.get(key)?.stop(0);
    this.lanes.delete(key);
  }
}
