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
    const now = this.milliseconds();
    const bucket = this.buckets.get(user) ?? { left: this.perSecond, at: now };
    this.buckets.set(user, bucket);
    bucket.left = Math.min(this.perSecond, bucket.left + ((now - bucket.at) / 1000) * this.perSecond);
    bucket.at = now;
    if (bucket.left < 1) {
      throw problemError("rate-limited", `A user may make ${this.perSecond} commits a second. Send this one again.`, {
        retryAfter: (1 - bucket.left) / this.perSecond,
      });
    }
    bucket.left -= 1;
  }
}
