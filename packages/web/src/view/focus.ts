import { type Signal, signal } from "@preact/signals";

/** In the project's axes: metres, with z up. */
export type Point = readonly [x: number, y: number, z: number];

export interface ModelElement {
  readonly model: string;
  readonly key: string;
}

/** What is seen at a point of the canvas. */
export interface Hit extends ModelElement {
  readonly point: Point;
  /** Of the face that was hit, towards the camera. */
  readonly normal: Point;
  /** The corner of that face that is nearest to `point`. */
  readonly corner: Point;
}

/** Whatever lies on the side that `normal` points to is cut away. */
export interface SectionPlane {
  readonly point: Point;
  readonly normal: Point;
}

/** A few elements to look at, such as the two of a clash. */
export interface Focus {
  /** Each may have a CSS colour. A model that the view lacks is loaded for as long as the focus lasts. */
  readonly elements: readonly (ModelElement & { readonly colour?: string })[];
  /** A spot to mark and to look at. */
  readonly point?: Point;
  /** What becomes of everything else. By default it is a ghost. */
  readonly others?: "ghost" | "hidden";
  /** The camera is not moved to frame them. */
  readonly keepsCamera?: boolean;
}

/** The open 3D view frames this and sets it apart. Show all ends it, as does closing the view. */
export const focus: Signal<Focus | undefined> = signal(undefined);
