import { say } from "#messages/edits";
import type { Matrix, Mesh } from "../mesh.ts";
import { STEPS_PER_METRE } from "../packs/pack.ts";

/** web-ifc gives a position and a normal for each vertex. */
const STRIDE = 6;

/**
 * Transforms web-ifc's vertices, puts them on the grid of the packs, and joins those at one place.
 * It runs over millions of vertices, hence the hash table in a typed array.
 */
export function weld(vertices: Float32Array, indices: Uint32Array, m: Matrix): Mesh {
  const count = vertices.length / STRIDE;
  const mask = 2 ** Math.ceil(Math.log2(count * 2 + 1)) - 1;
  const table = new Int32Array(mask + 1).fill(-1);
  const known = new Int32Array(count).fill(-1);
  const positions = new Float32Array(count * 3);
  let welded = 0;

  const place = (vertex: number): number => {
    if (known[vertex] >= 0) return known[vertex];
    const a = vertices[vertex * STRIDE];
    const b = vertices[vertex * STRIDE + 1];
    const c = vertices[vertex * STRIDE + 2];
    // Adding zero turns -0 into 0, which has other bytes and so another hash.
    const i = Math.round((m[0] * a + m[4] * b + m[8] * c + m[12]) * STEPS_PER_METRE) + 0;
    const j = Math.round((m[1] * a + m[5] * b + m[9] * c + m[13]) * STEPS_PER_METRE) + 0;
    const k = Math.round((m[2] * a + m[6] * b + m[10] * c + m[14]) * STEPS_PER_METRE) + 0;
    if (!Number.isSafeInteger(i + j + k)) throw new RangeError(say("vertexNotFinite"));
    const x = Math.fround(i / STEPS_PER_METRE);
    const y = Math.fround(j / STEPS_PER_METRE);
    const z = Math.fround(k / STEPS_PER_METRE);
    const mixed = Math.imul(i, 0x9e3779b1) + Math.imul(j, 0x85ebca6b) + Math.imul(k, 0xc2b2ae35);
    let slot = (mixed ^ (mixed >>> 15)) & mask;
    for (let at = table[slot] * 3; at >= 0; at = table[slot] * 3) {
      if (positions[at] === x && positions[at + 1] === y && positions[at + 2] === z) break;
      slot = (slot + 1) & mask;
    }
    if (table[slot] < 0) {
      positions[welded * 3] = x;
      positions[welded * 3 + 1] = y;
      positions[welded * 3 + 2] = z;
      table[slot] = welded++;
    }
    known[vertex] = table[slot];
    return table[slot];
  };

  const triangles = new Uint32Array(indices.length);
  let length = 0;
  for (let at = 0; at < indices.length; at += 3) {
    const a = place(indices[at]);
    const b = place(indices[at + 1]);
    const c = place(indices[at + 2]);
    if (a === b || b === c || c === a) continue;
    triangles[length++] = a;
    triangles[length++] = b;
    triangles[length++] = c;
  }
  const mesh = { positions: positions.slice(0, welded * 3), triangles: triangles.slice(0, length) };
  // A section shows the insides of solids, so one that is mirrored or wound inwards must still face outwards.
  if (facesInwards(mesh)) mesh.triangles.reverse();
  return mesh;
}

function facesInwards({ positions: p, triangles }: Mesh): boolean {
  let volume = 0;
  for (let at = 0; at < triangles.length; at += 3) {
    const a = triangles[at] * 3;
    const b = triangles[at + 1] * 3;
    const c = triangles[at + 2] * 3;
    volume +=
      p[a] * (p[b + 1] * p[c + 2] - p[b + 2] * p[c + 1]) +
      p[a + 1] * (p[b + 2] * p[c] - p[b] * p[c + 2]) +
      p[a + 2] * (p[b] * p[c + 1] - p[b + 1] * p[c]);
  }
  return volume < 0;
}
