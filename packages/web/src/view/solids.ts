import { Box3, Matrix4, Vector3 } from "three";
import type { OutlinedMesh } from "#geometry";
import type { PlacedElement, ShapePart } from "#protocol";

/** One mesh of an element, where it stands in the project. */
export interface Solid {
  readonly mesh: OutlinedMesh;
  readonly matrix: Matrix4;
  readonly colour: readonly number[];
  readonly box: Box3;
  /** How large it counts as when deciding whether its lines can be told apart: less, the more lines it has. */
  readonly lineSize: number;
}

/** An element that is ready to draw. */
export interface Product {
  readonly element: PlacedElement;
  readonly solids: readonly Solid[];
  readonly box: Box3;
}

/** A solid with up to this many lines counts at its full size. */
const PLAIN_LINES = 60;

const boxes = new WeakMap<OutlinedMesh, Box3>();

function boxOf(mesh: OutlinedMesh): Box3 {
  const box = boxes.get(mesh) ?? new Box3().setFromArray(mesh.positions);
  boxes.set(mesh, box);
  return box;
}

function colourOf({ kind, type }: PlacedElement, { colour }: ShapePart): readonly number[] {
  if (kind === "space") return [110, 170, 215, 50];
  if (kind === "opening") return [235, 160, 70, 80];
  if (!colour) return type.startsWith("IfcWindow") ? [160, 195, 215, 130] : [228, 226, 221, 255];
  return colour.with(3, Math.max(colour[3], 64));
}

/** Undefined while one of its meshes has not arrived. */
export function productOf(
  element: PlacedElement,
  parts: readonly ShapePart[],
  meshes: ReadonlyMap<string, OutlinedMesh>,
  frame: readonly number[],
): Product | undefined {
  if (!parts.every(({ mesh }) => meshes.has(mesh))) return undefined;
  const placement = new Matrix4().fromArray(frame).multiply(new Matrix4().fromArray(element.matrix));
  const solids = parts.flatMap((part): Solid[] => {
    const mesh = meshes.get(part.mesh);
    if (!mesh?.triangles.length) return [];
    const matrix = part.matrix ? new Matrix4().fromArray(part.matrix).premultiply(placement) : placement;
    const box = boxOf(mesh).clone().applyMatrix4(matrix);
    const lineSize = sizeOf(box) * Math.min(1, Math.sqrt((PLAIN_LINES * 2) / mesh.edges.length));
    return [{ mesh, matrix, colour: colourOf(element, part), box, lineSize }];
  });
  return { element, solids, box: solids.reduce((all, { box }) => all.union(box), new Box3()) };
}

export const sizeOf = (box: Box3): number => box.getSize(new Vector3()).length();
