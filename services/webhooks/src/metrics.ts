import { Counter, Gauge, type Registry } from "prom-client";

/** Anyone may read these, so no label holds an address or a model's name. */
export class Metrics {
  readonly attempts: Counter<"result">;

  constructor(registry: Registry | undefined, read: () => { serving: boolean; lag: number; failing: number }) {
    const registers = registry ? [registry] : [];
    this.attempts = new Counter({
      name: "ifcsync_webhook_attempts_total",
      help: "Tries to deliver an event, by result",
      labelNames: ["result"],
      registers,
    });
    const gauge = (name: string, help: string, value: () => number): Gauge =>
      new Gauge({
        name,
        help,
        registers,
        collect(): void {
          this.set(value());
        },
      });
    gauge("ifcsync_webhook_serving", "1 in the process that delivers", () => Number(read().serving));
    gauge("ifcsync_webhook_lag_revisions", "Known revisions that running webhooks have yet to pass", () => read().lag);
    gauge("ifcsync_webhook_failing", "Running webhooks whose last try failed", () => read().failing);
  }
}
