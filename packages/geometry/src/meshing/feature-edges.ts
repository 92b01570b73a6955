import type { Mesh } from "../mesh.ts";

/** Faces that meet at more than about 35 degrees get a line, so a pipe of 12 sides gets none. */
const SMOOTH = 0.82;
/** Matching loose edges is quadratic. */
const MAX_LOOSE = 1500;
const MATCHED = -2;

/** Pairs of vertices of a welded mesh: the edges that a draughtsman would draw. A side is named by its first corner. */
export function featureEdges(mesh: Mesh): Uint32Array {
  const { triangles } = mesh;
  const normals = faceNormals(mesh);
  const end = (side: number): number => triangles[side % 3 === 2 ? side - 2 : side + 1];
  const cosine = (side: number, other: number): number => {
    const a = side - (side % 3);
    const b = other - (other % 3);
    return normals[a] * normals[b] + normals[a + 1] * normals[b + 1] + normals[a + 2] * normals[b + 2];
  };

  const lines: number[] = [];
  const mask = 2 ** Math.ceil(Math.log2(triangles.length * 2 + 1)) - 1;
  const waiting = new Int32Array(mask + 1).fill(-1);
  for (let side = 0; side < triangles.length; side++) {
    if (cosine(side, side) === 0) continue;
    const low = Math.min(triangles[side], end(side));
    const high = Math.max(triangles[side], end(side));
    const mixed = Math.imul(low, 0x9e3779b1) + Math.imul(high, 0x85ebca6b);
    let slot = (mixed ^ (mixed >>> 15)) & mask;
    for (let other = waiting[slot]; other !== -1; other = waiting[slot]) {
      const a = other === MATCHED ? -1 : triangles[other];
      if ((a === high && end(other) === low) || (a === low && end(other) === high)) break;
      slot = (slot + 1) & mask;
    }
    if (waiting[slot] === -1) waiting[slot] = side;
    else {
      if (Math.abs(cosine(side, waiting[slot])) < SMOOTH) lines.push(low, high);
      waiting[slot] = MATCHED;
    }
  }

  // Cutting an opening leaves long edges that lie along several short ones, in the middle of a flat face.
  const loose: number[] = [];
  for (const side of waiting) if (side >= 0) loose.push(side);
  for (const side of loose) {
    const isSeam = (other: number): boolean =>
      other !== side &&
      cosine(side, other) >= SMOOTH &&
      overlap(mesh.positions, triangles[side], end(side), triangles[other], end(other));
    if (loose.length > MAX_LOOSE || !loose.some(isSeam)) lines.push(triangles[side], end(side));
  }
  return Uint32Array.from(lines);
}

/** Of length one, or zero for a triangle without area. */
function faceNormals({ positions: p, triangles }: Mesh): Float32Array {
  const normals = new Float32Array(triangles.length);
  for (let at = 0; at < triangles.length; at += 3) {
    const a = triangles[at] * 3;
    const b = triangles[at + 1] * 3;
    const c = triangles[at + 2] * 3;
    const x = (p[b + 1] - p[a + 1]) * (p[c + 2] - p[a + 2]) - (p[b + 2] - p[a + 2]) * (p[c + 1] - p[a + 1]);
    const y = (p[b + 2] - p[a + 2]) * (p[c] - p[a]) - (p[b] - p[a]) * (p[c + 2] - p[a + 2]);
    const z = (p[b] - p[a]) * (p[c + 1] - p[a + 1]) - (p[b + 1] - p[a + 1]) * (p[c] - p[a]);
    const size = Math.sqrt(x * x + y * y + z * z);
    if (size < 1e-9) continue;
    normals[at] = x / size;
    normals[at + 1] = y / size;
    normals[at + 2] = z / size;
  }
  return normals;
}

/** Whether the edge from `c` to `d` runs along the one from `a` to `b`, within 0.5 mm and for more than 1 mm. */
function overlap(p: Float32Array, a: number, b: number, c: number, d: number): boolean {
  const dot = (u: number, v: number): number =>
    (p[u * 3] - p[a * 3]) * (p[v * 3] - p[a * 3]) +
    (p[u * 3 + 1] - p[a * 3 + 1]) * (p[v * 3 + 1] - p[a * 3 + 1]) +
    (p[u * 3 + 2] - p[a * 3 + 2]) * (p[v * 3 + 2] - p[a * 3 + 2]);
  const length = Math.sqrt(dot(b, b));
  const from = dot(b, c) / length;
  if (dot(c, c) - from * from > 5e-4 ** 2) return false;
  const to = dot(b, d) / length;
  if (dot(d, d) - to * to > 5e-4 ** 2) return false;
  return Math.min(length, Math.max(from, to)) - Math.max(0, Math.min(from, to)) > 1e-3;
}
