import type { WebhookFilter } from "#protocol";

export const CONTROL_STREAM = "control";

export type Role = "viewer" | "editor" | "admin";

export interface ModelEntry {
  /** Opaque, and kept through a rename. */
  readonly id: string;
  readonly name: string;
  readonly project: string | null;
  readonly archived: boolean;
  readonly schema: string;
  readonly created: string;
}

export interface TokenEntry {
  readonly id: string;
  readonly user: string;
  readonly role: Role;
  readonly organization?: string;
  /** The id of the one model that it is good for. */
  readonly model?: string;
  readonly created: string;
}

export interface Subscription {
  readonly id: string;
  /** A model's id, or null for one on the server, which hears of imports only. */
  readonly model: string | null;
  readonly url: string;
  readonly filter: WebhookFilter;
  readonly description: string;
  /** Delivery starts after this revision or, on the server, after this many of `Subscriptions.imports`. */
  readonly after: number;
  readonly paused: boolean;
  /** Why the webhook service paused it, if it did: the retries were used up, or the receiver answered 410. */
  readonly halted?: "failing" | "gone";
  readonly created: string;
}

/** The newest of a series of files, each of which grew from the one before. A stored format: see docs/storage.md. */
export type KeptFile = {
  /** Names the series. */
  readonly line: string;
  readonly hash: string;
  readonly encoding: string;
  readonly source: string | null;
  readonly user: string;
  /** The revision of this model that the file's header names. */
  readonly exported: number | null;
  /** The one that its push made, or else the newest at that time. */
  readonly revision: number;
};

export type Act =
  | { readonly kind: "import-begun" | "import-abandoned" | "model-deleted"; readonly id: string }
  | { readonly kind: "model-created" | "model-updated"; readonly model: ModelEntry }
  | { readonly kind: "file-kept"; readonly id: string; readonly file: KeptFile }
  | { readonly kind: "webhook-created"; readonly webhook: Subscription; readonly secret: string }
  | { readonly kind: "webhook-updated"; readonly webhook: Subscription }
  | { readonly kind: "webhook-rotated"; readonly id: string; readonly secret: string; readonly overlapUntil: string }
  | { readonly kind: "webhook-deleted"; readonly id: string }
  | { readonly kind: "token-created"; readonly token: TokenEntry; readonly secretHash: string }
  | { readonly kind: "token-revoked"; readonly id: string };

/** A stored format: see docs/storage.md. `by` is a user, or null for the server itself. */
export type ControlRecord = Act & { readonly time: string; readonly by: string | null };

export const CONTROL_KINDS: readonly Act["kind"][] = [
  "import-begun",
  "import-abandoned",
  "model-created",
  "model-updated",
  "model-deleted",
  "file-kept",
  "token-created",
  "token-revoked",
  "webhook-created",
  "webhook-updated",
  "webhook-rotated",
  "webhook-deleted",
];
