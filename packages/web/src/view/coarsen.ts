import type { OutlinedMesh } from "#geometry";

/** A simpler mesh costs little as it is, and its straight edges would show the loss. */
const MIN_TRIANGLES = 150;

const known = new WeakMap<OutlinedMesh, Map<number, OutlinedMesh>>();

export const isIntricate = (mesh: OutlinedMesh): boolean => mesh.triangles.length >= MIN_TRIANGLES * 3;

/** The mesh without details smaller than `cell`, in metres: the vertices in each cell of a grid become one. */
export function coarsened(mesh: OutlinedMesh, cell: number): OutlinedMesh {
  if (cell === 0 || !isIntricate(mesh)) return mesh;
  const levels = known.get(mesh) ?? new Map<number, OutlinedMesh>();
  const coarse = levels.get(cell) ?? cluster(mesh, cell);
  known.set(mesh, levels.set(cell, coarse));
  return coarse;
}

function cluster({ positions, triangles, edges }: OutlinedMesh, cell: number): OutlinedMesh {
  const cells = new Map<string, number>();
  const kept: number[] = [];
  const merged = new Uint32Array(positions.length / 3);
  for (let at = 0; at < positions.length; at += 3) {
    const [x, y, z] = [positions[at], positions[at + 1], positions[at + 2]];
    const key = `${Math.floor(x / cell)} ${Math.floor(y / cell)} ${Math.floor(z / cell)}`;
    let vertex = cells.get(key);
    if (vertex === undefined) {
      vertex = cells.size;
      cells.set(key, vertex);
      kept.push(x, y, z);
    }
    merged[at / 3] = vertex;
  }
  const count = cells.size;
  const faces = new Map<string, number[]>();
  for (let at = 0; at < triangles.length; at += 3) {
    const [a, b, c] = [merged[triangles[at]], merged[triangles[at + 1]], merged[triangles[at + 2]]];
    if (a === b || b === c || c === a) continue;
    faces.set(`${Math.min(a, b, c)} ${Math.max(a, b, c)} ${a + b + c}`, [a, b, c]);
  }
  const lines = new Map<number, number[]>();
  for (let at = 0; at < edges.length; at += 2) {
    const [a, b] = [merged[edges[at]], merged[edges[at + 1]]];
    if (a !== b) lines.set(Math.min(a, b) * count + Math.max(a, b), [a, b]);
  }
  return {
    positions: new Float32Array(kept),
    triangles: new Uint32Array([...faces.values()].flat()),
    edges: new Uint32Array([...lines.values()].flat()),
  };
}
