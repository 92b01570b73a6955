import { setTimeout as delay } from "node:timers/promises";
import { say } from "#messages/requests";
import { problemError } from "#protocol";

interface Bucket {
  left: number;
  at: number;
}

/** A token bucket for each user, which holds one second's worth of commits. */
export class RateLimiter {
  private readonly buckets = new Map<string, Bucket>();

  constructor(
    private readonly perSecond: number,
    private readonly milliseconds: () => number = () => performance.now(),
  ) {}

  /** Counts one commit, or throws `rate-limited` with the seconds to wait as `retryAfter`. */
  take(user: string): void {
    const retryAfter = this.tryTake(user);
    if (retryAfter === 0) return;
    const detail = say("rateLimited", { n: this.perSecond });
    throw problemError("rate-limited", detail, { retryAfter });
  }

  /** Counts one commit as soon as there is room for it, for a client that cannot be asked to send it again. */
  async wait(user: string): Promise<void> {
    for (let seconds = this.tryTake(user); seconds > 0; seconds = this.tryTake(user)) await delay(seconds * 1000);
  }

  /** 0 if the commit was counted, and otherwise the seconds to wait. */
  private tryTake(user: string): number {
    const now = this.milliseconds();
    const bucket = this.buckets.get(user) ?? { left: this.perSecond, at: now };
    this.buckets.set(user, bucket);
    bucket.left = Math.min(this.perSecond, bucket.left + ((now - bucket.at) / 1000) * this.perSecond);
    bucket.at = now;
    if (bucket.left < 1) return (1 - bucket.left) / this.perSecond;
    bucket.left -= 1;
    return 0;
  }
}
