// These run millions of times, so they read a mesh's arrays in place and make no vectors.
import type { Point } from "../mesh.ts";

/** How far along a ray it meets a triangle, or NaN. */
export function rayHitAt(p: Float32Array, corners: Uint32Array, index: number, from: Point, way: Point): number {
  const a = corners[index * 3] * 3;
  const b = corners[index * 3 + 1] * 3;
  const c = corners[index * 3 + 2] * 3;
  const ux = p[b] - p[a];
  const uy = p[b + 1] - p[a + 1];
  const uz = p[b + 2] - p[a + 2];
  const vx = p[c] - p[a];
  const vy = p[c + 1] - p[a + 1];
  const vz = p[c + 2] - p[a + 2];
  const sx = from[0] - p[a];
  const sy = from[1] - p[a + 1];
  const sz = from[2] - p[a + 2];
  const hx = way[1] * vz - way[2] * vy;
  const hy = way[2] * vx - way[0] * vz;
  const hz = way[0] * vy - way[1] * vx;
  const volume = ux * hx + uy * hy + uz * hz;
  const u = (sx * hx + sy * hy + sz * hz) / volume;
  if (!(u >= 0 && u <= 1)) return Number.NaN;
  const qx = sy * uz - sz * uy;
  const qy = sz * ux - sx * uz;
  const qz = sx * uy - sy * ux;
  const v = (way[0] * qx + way[1] * qy + way[2] * qz) / volume;
  return v >= 0 && u + v <= 1 ? (vx * qx + vy * qy + vz * qz) / volume : Number.NaN;
}

export function squaredDistanceAt(p: Float32Array, corners: Uint32Array, index: number, point: Point): number {
  const a = corners[index * 3] * 3;
  const b = corners[index * 3 + 1] * 3;
  const c = corners[index * 3 + 2] * 3;
  const ux = p[b] - p[a];
  const uy = p[b + 1] - p[a + 1];
  const uz = p[b + 2] - p[a + 2];
  const vx = p[c] - p[a];
  const vy = p[c + 1] - p[a + 1];
  const vz = p[c + 2] - p[a + 2];
  const sx = point[0] - p[a];
  const sy = point[1] - p[a + 1];
  const sz = point[2] - p[a + 2];
  const nx = uy * vz - uz * vy;
  const ny = uz * vx - ux * vz;
  const nz = ux * vy - uy * vx;
  const squared = nx * nx + ny * ny + nz * nz;
  const u = (sy * vz - sz * vy) * nx + (sz * vx - sx * vz) * ny + (sx * vy - sy * vx) * nz;
  const v = (uy * sz - uz * sy) * nx + (uz * sx - ux * sz) * ny + (ux * sy - uy * sx) * nz;
  if (u > 0 && v > 0 && u + v < squared) return (sx * nx + sy * ny + sz * nz) ** 2 / squared;
  return Math.min(squaredToEdge(p, a, b, point), squaredToEdge(p, b, c, point), squaredToEdge(p, c, a, point));
}

function squaredToEdge(p: Float32Array, a: number, b: number, point: Point): number {
  const ux = p[b] - p[a];
  const uy = p[b + 1] - p[a + 1];
  const uz = p[b + 2] - p[a + 2];
  const sx = point[0] - p[a];
  const sy = point[1] - p[a + 1];
  const sz = point[2] - p[a + 2];
  const along = sx * ux + sy * uy + sz * uz;
  const share = along > 0 ? Math.min(along / (ux * ux + uy * uy + uz * uz), 1) : 0;
  const x = sx - share * ux;
  const y = sy - share * uy;
  const z = sz - share * uz;
  return x * x + y * y + z * z;
}
