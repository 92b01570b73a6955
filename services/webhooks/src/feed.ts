import type { Subscription } from "#store";
import type { WebhookEvent } from "./events/events.ts";

/** What subscriptions follow: a series of revisions that counts from 1. It calls its `onNews` when that may have grown. */
export interface Feed {
  /** The newest revision that it knows of. */
  readonly head: number;
  has(revision: number): Promise<boolean>;
  eventsAt(subscription: Subscription, revision: number): Promise<WebhookEvent[]>;
  close(): void;
}
