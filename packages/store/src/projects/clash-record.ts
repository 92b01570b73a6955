import { z } from "zod";
import { clashEvent, clashSummary } from "#protocol";

const side = z.object({ models: z.array(z.string()).optional(), where: z.string() });

/** A stored format, with models by id. */
export const clashDefinition = z.object({
  a: side,
  b: side,
  tolerance: z.number().optional(),
  clearance: z.number().optional(),
  betweenModels: z.boolean().optional(),
});
export type ClashDefinition = z.infer<typeof clashDefinition>;

/** A stored format, with models by id. */
export type StoredClash = z.infer<typeof clashSummary>;

/** The commit or the offset that changed a test's clashes. `model` is an id. */
export interface ClashCause {
  readonly user: string | null;
  readonly model?: string;
  readonly revision?: number;
}

/** A stored format: how the set of a test's clashes came to differ from what was recorded before. */
export interface ClashChange {
  readonly test: string;
  /** By model id: what the set reflects from here on. */
  readonly revisions: Readonly<Record<string, number>>;
  /** By id, as they were called at the time. */
  readonly modelNames: Readonly<Record<string, string>>;
  readonly cause: ClashCause;
  readonly found: readonly StoredClash[];
  readonly ended: readonly StoredClash[];
  /** Those whose acceptance ends. */
  readonly reopened: readonly StoredClash[];
  /** Those that stand on, with an element under a new key. */
  readonly rekeyed: readonly StoredClash[];
}

interface Decision {
  readonly test: string;
  readonly clash: StoredClash;
  readonly modelNames: Readonly<Record<string, string>>;
}

export type ClashAct =
  | { readonly kind: "clash-test-set"; readonly name: string; readonly definition: ClashDefinition }
  | { readonly kind: "clash-test-removed"; readonly name: string }
  | ({ readonly kind: "clashes-changed" } & ClashChange)
  /** `pose` is a hash of both elements' shapes and places. */
  | ({ readonly kind: "clash-accepted"; readonly reason: string; readonly pose: string } & Decision)
  | ({ readonly kind: "clash-reopened" } & Decision);

export const CLASH_KINDS = [
  "clash-test-set",
  "clash-test-removed",
  "clashes-changed",
  "clash-accepted",
  "clash-reopened",
] as const;

export const isClashAct = (act: { readonly kind: string }): act is ClashAct =>
  CLASH_KINDS.some((kind) => kind === act.kind);

export const recordedClash = z.object({
  /** As it was last recorded. */
  clash: clashSummary,
  standing: z.boolean(),
  /** Present while it is accepted. */
  pose: z.string().optional(),
  history: z.array(clashEvent),
});
export type RecordedClash = z.infer<typeof recordedClash>;

/** The same whichever element comes first. */
export function pairKey(a: { model: string; key: string }, b: { model: string; key: string }): string {
  return [`${a.model} ${a.key}`, `${b.model} ${b.key}`].sort().join("\n");
}
