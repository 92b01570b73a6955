import type { Nats } from "#log";

const SUBJECT = "ifcsync.webhooks.holder";
const BEATS_PER_LEASE = 10;
export const DEFAULT_LEASE_MS = 5000;

/**
 * Tells whether the process that delivers is alive. Who that is, the delivery stream decides. The holder hears its own
 * beats through NATS as the others do, and trusts them for half as long, so it falls silent before another begins.
 */
export class Lease {
  readonly beatMs: number;
  private holder: string | null = null;
  private heard = 0;
  private missed = 0;
  readonly close: () => void;

  /** Without NATS no other process can have the log. */
  constructor(
    private readonly self: string,
    private readonly nats: Nats | undefined,
    private readonly leaseMs: number,
    onChange: () => void,
  ) {
    this.beatMs = leaseMs / BEATS_PER_LEASE;
    const listening = nats?.connection.subscribe(SUBJECT, {
      callback: (error, message) => {
        const [holder, sent] = error ? [] : message.string().split(" ");
        if (holder !== this.holder) return;
        const wasHeld = this.held;
        this.missed = 0;
        if (holder === self) this.heard = Number(sent);
        if (this.held !== wasHeld) onChange();
      },
    });
    // Missed beats are counted and not read off the clock, so that a process that was busy does not blame the holder.
    const timer = setInterval(() => {
      if (this.holder === self) this.beat(performance.now());
      else this.missed = nats?.connected() ? this.missed + 1 : 0;
    }, this.beatMs).unref();
    this.close = () => {
      clearInterval(timer);
      listening?.unsubscribe();
    };
  }

  /** This process may start an attempt now. */
  get held(): boolean {
    return this.holder === this.self && (!this.nats || performance.now() - this.heard < this.leaseMs / 2);
  }

  get vacant(): boolean {
    return this.holder !== this.self && (!this.nats || this.holder === null || this.missed >= BEATS_PER_LEASE);
  }

  /** With what the delivery stream says. */
  setHolder(holder: string | null): void {
    if (holder === this.holder) return;
    this.holder = holder;
    this.missed = 0;
    this.heard = performance.now();
  }

  private beat(sent: number): void {
    if (this.nats?.connected()) this.nats.connection.publish(SUBJECT, `${this.self} ${sent}`);
  }
}
