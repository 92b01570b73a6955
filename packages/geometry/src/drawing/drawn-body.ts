import { type Box, boxAround, cornersOf } from "../clash/box.ts";
import { distance } from "../clash/vectors.ts";
import type { Matrix, Mesh, Part, Point } from "../mesh.ts";
import { multiply } from "../meshing/part-matrix.ts";

export interface DrawnPart extends Part {
  /** Red, green and blue, from 0 to 255. */
  readonly colour?: readonly number[];
}

/** An element as a picture needs it. */
export interface DrawnBody {
  /** Each matrix leads from the mesh's axes to the picture's frame. */
  readonly parts: readonly (DrawnPart & { readonly matrix: Matrix })[];
  readonly box: Box;
  readonly triangles: number;
  /** Of its own x axis, anticlockwise in radians. */
  readonly heading: number;
  /** Stands in for those of its parts and for that of a mark, and is not faded. */
  readonly colour?: readonly number[];
}

const meshBoxes = new WeakMap<Mesh, Box>();

/** Undefined if there is nothing to draw. */
export function drawnBody(own: readonly DrawnPart[], matrix: Matrix): DrawnBody | undefined {
  const parts = own
    .filter(({ mesh }) => mesh.triangles.length > 0)
    .map((part) => ({ ...part, matrix: part.matrix ? multiply(matrix, part.matrix) : matrix }));
  const box = boxAround(parts.flatMap((part) => cornersOf(meshBox(part.mesh)).map((at) => placed(part.matrix, at))));
  if (!box.every(Number.isFinite)) return undefined;
  const triangles = parts.reduce((sum, { mesh }) => sum + mesh.triangles.length / 3, 0);
  return { parts, box, triangles, heading: Math.atan2(matrix[1], matrix[0]) };
}

export const middleOf = (box: Box): Point => [(box[0] + box[3]) / 2, (box[1] + box[4]) / 2, (box[2] + box[5]) / 2];
export const radiusOf = (box: Box): number => distance([box[0], box[1], box[2]], [box[3], box[4], box[5]]) / 2;

export function boxAroundAll(bodies: readonly DrawnBody[]): Box {
  return boxAround(
    bodies.flatMap(({ box }): Point[] => [
      [box[0], box[1], box[2]],
      [box[3], box[4], box[5]],
    ]),
  );
}

/** The middle of the most central one, since the middle of them all may be empty air. */
export function pinOf(bodies: readonly DrawnBody[]): Point | undefined {
  if (bodies.length === 0) return undefined;
  const centre = middleOf(boxAroundAll(bodies));
  return bodies.map(({ box }) => middleOf(box)).reduce((a, b) => (distance(b, centre) < distance(a, centre) ? b : a));
}

/** Those that `sizeOf` puts first, as far as the triangles allow, and always the first of all. */
export function largestOf(
  bodies: readonly DrawnBody[],
  triangles: number,
  sizeOf: (body: DrawnBody) => number,
): DrawnBody[] {
  const sized = bodies.map((body) => ({ body, size: sizeOf(body) })).sort((a, b) => b.size - a.size);
  const taken: DrawnBody[] = [];
  let left = triangles;
  for (const { body } of sized) {
    if (body.triangles > left && taken.length > 0) continue;
    taken.push(body);
    left -= Math.min(body.triangles, triangles / 2);
  }
  return taken;
}

function placed(m: Matrix, [x, y, z]: Point): Point {
  return [
    m[0] * x + m[4] * y + m[8] * z + m[12],
    m[1] * x + m[5] * y + m[9] * z + m[13],
    m[2] * x + m[6] * y + m[10] * z + m[14],
  ];
}

function meshBox(mesh: Mesh): Box {
  const known = meshBoxes.get(mesh);
  if (known) return known;
  const box: [...Box] = [...boxAround([])];
  const { positions } = mesh;
  for (let at = 0; at < positions.length; at++) {
    box[at % 3] = Math.min(box[at % 3], positions[at]);
    box[(at % 3) + 3] = Math.max(box[(at % 3) + 3], positions[at]);
  }
  meshBoxes.set(mesh, box);
  return box;
}
