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

export type Act =
  | { readonly kind: "import-begun" | "import-abandoned" | "model-deleted"; readonly id: string }
  | { readonly kind: "model-created" | "model-updated"; readonly model: ModelEntry }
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
  "token-created",
  "token-revoked",
];
