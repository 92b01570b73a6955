import type { MeshedBatch, WantedShape } from "#geometry";
import type { MeshTask } from "#meshing";

export interface MeshWorkerSettings {
  readonly background: boolean;
  /** One number: the place in its request of the task that is being meshed, or NO_TASK. It outlives a crash. */
  readonly current: Int32Array;
}

export const NO_TASK = -1;

export type MeshRequest =
  | { readonly kind: "open"; readonly file: Uint8Array; readonly wanted: readonly WantedShape[] }
  | { readonly kind: "mesh"; readonly tasks: readonly MeshTask[] }
  | { readonly kind: "close" };

export interface MeshReplies {
  open: MeshTask[];
  /** The first of the tasks, and at least one. */
  mesh: MeshedBatch;
  close: null;
}
