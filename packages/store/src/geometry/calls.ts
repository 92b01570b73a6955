import type { Scene } from "#protocol";
import type { Json } from "../calls/results.ts";
import type { ClashCalls } from "../projects/clash-calls.ts";
import type { PictureCalls } from "./picture-calls.ts";

export interface SceneRequest {
  readonly project: string | null;
  /** Ids, of the model and of its branch. */
  readonly model: string;
  readonly branch?: string;
  /** A revision or its name. By default the newest. */
  readonly at?: string;
  readonly since?: number;
  /** Until nothing is pending. */
  readonly wait?: boolean;
}

export interface PackRequest extends Pick<SceneRequest, "project" | "model"> {
  readonly name: string;
  /** Leaves out the meshes that this revision of the model does not use. */
  readonly onlyAt?: string;
}

/**
 * What the geometry service can be asked. Each call takes one request, whose project decides which process answers.
 * It may be sent twice, if a process is lost.
 */
export interface GeometryCalls extends ClashCalls, PictureCalls {
  scene(request: SceneRequest): Promise<Json<Scene>>;
  /** Undefined if the model has none of that name. */
  pack(request: PackRequest): Promise<Uint8Array | undefined>;
}
