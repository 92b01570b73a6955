import type { View } from "#protocol";

export interface PictureRequest {
  readonly project: string | null;
  /** An id. Only this model is drawn, in its own axes. Without it, all the project's are, in the project's frame. */
  readonly model?: string;
  /** By the model's id, for those that are not to be drawn at their newest revision. `branch` is an id. */
  readonly sources?: Readonly<Record<string, { readonly branch?: string; readonly at?: string }>>;
  /** What to frame and mark, with the models' ids. By default the view's selection. */
  readonly elements?: readonly { readonly model: string; readonly key: string }[];
  /** The spot that matters, such as a clash's. The camera comes close to it, and the pin stands on it. */
  readonly point?: readonly number[];
  /** Its camera, clipping planes, visibility and colouring are honoured. */
  readonly view?: View;
  /** False asks only for the camera and the pin. */
  readonly snapshot?: boolean;
  /** How long to wait for meshes before drawing those that there are. By default until all are made. */
  readonly waitMs?: number;
}

export interface DrawnView {
  /** The request's. If it had no camera it has gained one, and perhaps clipping planes that open the view. */
  readonly view: View;
  /** Absent, as a new camera is, if there was nothing to draw. */
  readonly png?: Uint8Array;
  /** For the pin. Absent if none of the elements has a body. */
  readonly point?: number[];
  /** By the model's id. */
  readonly revisions: Record<string, number>;
  /** Whether `waitMs` ran out, so that asking again will show more. */
  readonly pending: boolean;
}

/** What the geometry service can be asked to draw. */
export interface PictureCalls {
  picture(request: PictureRequest): Promise<DrawnView>;
}
