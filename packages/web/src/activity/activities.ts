import { type Signal, signal } from "@preact/signals";
import type { t } from "./texts.ts";

export type ActivityKind = Exclude<Parameters<typeof t>[0], "seconds" | "partOfWhole">;

export interface Transfer {
  readonly bytes: number;
  readonly total?: number;
}

export interface SlowActivity {
  readonly kind: ActivityKind;
  readonly seconds: number;
  readonly transfer?: Transfer;
}

/** Something that the user may be waiting for. */
export class Activity {
  /** Set by whoever moves the bytes, and shown with the next second. */
  transfer?: Transfer;
  private readonly began = performance.now();
  private readonly timer = setInterval(() => this.show(), 1000);

  constructor(private readonly kind: ActivityKind) {}

  end(): void {
    clearInterval(this.timer);
    const rest = new Map(slowActivities.peek());
    if (rest.delete(this)) slowActivities.value = rest;
  }

  private show(): void {
    const seconds = Math.round((performance.now() - this.began) / 1000);
    const { kind, transfer } = this;
    slowActivities.value = new Map(slowActivities.peek()).set(this, { kind, seconds, transfer });
  }
}

/** Those that have lasted a second, the oldest first. */
export const slowActivities: Signal<ReadonlyMap<Activity, SlowActivity>> = signal(new Map());

export async function track<Result>(
  kind: ActivityKind,
  work: (activity: Activity) => Promise<Result>,
): Promise<Result> {
  const activity = new Activity(kind);
  try {
    return await work(activity);
  } finally {
    activity.end();
  }
}
