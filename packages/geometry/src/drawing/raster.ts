// These loops run for every triangle and every pixel, so they work on bare numbers and allocate nothing.
import type { Matrix, Mesh } from "../mesh.ts";
import { multiply } from "../meshing/part-matrix.ts";
import type { DrawnBody } from "./drawn-body.ts";
import type { HalfSpace, Projection } from "./projection.ts";

/** Towards the lamp, in the camera's axes: from the upper left, so that the three sides of a box differ. */
const [LAMP_X, LAMP_Y, LAMP_Z] = [-0.35, 0.72, -0.6];

/** The nearest surface at each pixel, row by row from the top. */
export class Raster {
  /** Greater is nearer. It changes evenly across a flat surface. */
  readonly nearness: Float32Array;
  /** A position in `surfaces`, or 0 where there is none. */
  readonly surface: Uint32Array;
  /** From 0 to 255. */
  readonly light: Uint8Array;
  readonly surfaces: { body?: DrawnBody; colour?: readonly number[] }[] = [{}];
  private corners = new Float64Array(0);
  private cutOff = new Uint8Array(0);

  constructor(readonly projection: Projection) {
    const pixels = projection.width * projection.height;
    this.nearness = new Float32Array(pixels).fill(Number.NEGATIVE_INFINITY);
    this.surface = new Uint32Array(pixels);
    this.light = new Uint8Array(pixels);
  }

  draw(bodies: readonly DrawnBody[]): this {
    for (const body of bodies) {
      if (!this.projection.mayShow(body.box)) continue;
      for (const { mesh, matrix, colour } of body.parts) {
        this.surfaces.push({ body, colour });
        this.place(mesh, multiply(this.projection.matrix, matrix));
        this.drawTriangles(mesh);
      }
    }
    return this;
  }

  private place({ positions }: Mesh, m: Matrix): void {
    if (this.corners.length < positions.length) {
      this.corners = new Float64Array(positions.length * 2);
      this.cutOff = new Uint8Array(positions.length);
    }
    const { corners, cutOff } = this;
    const { cuts } = this.projection;
    for (let at = 0; at < positions.length; at += 3) {
      const x = m[0] * positions[at] + m[4] * positions[at + 1] + m[8] * positions[at + 2] + m[12];
      const y = m[1] * positions[at] + m[5] * positions[at + 1] + m[9] * positions[at + 2] + m[13];
      const z = m[2] * positions[at] + m[6] * positions[at + 1] + m[10] * positions[at + 2] + m[14];
      corners[at] = x;
      corners[at + 1] = y;
      corners[at + 2] = z;
      let isCut = 0;
      for (const { normal, offset } of cuts) if (normal[0] * x + normal[1] * y + normal[2] * z < offset) isCut = 1;
      cutOff[at / 3] = isCut;
    }
  }

  private drawTriangles({ triangles }: Mesh): void {
    const { corners: p, cutOff } = this;
    for (let at = 0; at < triangles.length; at += 3) {
      const a = triangles[at] * 3;
      const b = triangles[at + 1] * 3;
      const c = triangles[at + 2] * 3;
      if (!(cutOff[triangles[at]] | cutOff[triangles[at + 1]] | cutOff[triangles[at + 2]])) {
        this.fill(p, a, b, c);
        continue;
      }
      let polygon = [p[a], p[a + 1], p[a + 2], p[b], p[b + 1], p[b + 2], p[c], p[c + 1], p[c + 2]];
      for (const cut of this.projection.cuts) polygon = clipped(polygon, cut);
      if (polygon.length === 0) continue;
      const rest = Float64Array.from(polygon);
      for (let next = 6; next < rest.length; next += 3) this.fill(rest, 0, next - 3, next);
    }
  }

  private fill(p: Float64Array, a: number, b: number, c: number): void {
    const { width, height, scale, isPerspective } = this.projection;
    const wa = isPerspective ? 1 / p[a + 2] : -p[a + 2];
    const wb = isPerspective ? 1 / p[b + 2] : -p[b + 2];
    const wc = isPerspective ? 1 / p[c + 2] : -p[c + 2];
    const sa = isPerspective ? scale * wa : scale;
    const sb = isPerspective ? scale * wb : scale;
    const sc = isPerspective ? scale * wc : scale;
    // Whole numbers are the middles of pixels.
    const ya = (height - 1) / 2 - p[a + 1] * sa;
    const yb = (height - 1) / 2 - p[b + 1] * sb;
    const yc = (height - 1) / 2 - p[c + 1] * sc;
    const top = Math.max(0, Math.ceil(Math.min(ya, yb, yc)));
    const bottom = Math.min(height, Math.ceil(Math.max(ya, yb, yc)));
    if (top >= bottom) return;
    const xa = (width - 1) / 2 + p[a] * sa;
    const xb = (width - 1) / 2 + p[b] * sb;
    const xc = (width - 1) / 2 + p[c] * sc;
    if (Math.max(0, Math.ceil(Math.min(xa, xb, xc))) >= Math.min(width, Math.ceil(Math.max(xa, xb, xc)))) return;
    const area = (xb - xa) * (yc - ya) - (xc - xa) * (yb - ya);
    if (area === 0) return;
    const perColumn = ((wb - wa) * (yc - ya) - (wc - wa) * (yb - ya)) / area;
    const perRow = ((wc - wa) * (xb - xa) - (wb - wa) * (xc - xa)) / area;
    const lit = lightOn(p, a, b, c, area);
    const { nearness, surface, light } = this;
    const current = this.surfaces.length - 1;
    for (let y = top; y < bottom; y++) {
      // A row meets the two sides at the corner that is alone above or below it.
      const ab = ya <= y !== yb <= y;
      const bc = yb <= y !== yc <= y;
      const one = ab ? crossing(xa, ya, xb, yb, y) : crossing(xb, yb, xc, yc, y);
      const other = ab && bc ? crossing(xb, yb, xc, yc, y) : crossing(xc, yc, xa, ya, y);
      const left = Math.min(width, Math.max(0, Math.ceil(Math.min(one, other)))) | 0;
      const right = Math.max(0, Math.min(width, Math.ceil(Math.max(one, other)))) | 0;
      let near = wa + (left - xa) * perColumn + (y - ya) * perRow;
      for (let at = y * width + left, end = y * width + right; at < end; at++, near += perColumn) {
        // Of two surfaces in one plane the first stays, where rounding would mix them.
        if (near - Math.abs(near) * 1e-5 <= nearness[at]) continue;
        nearness[at] = near;
        surface[at] = current;
        light[at] = lit;
      }
    }
  }
}

/** Reckoned from the upper end, so that two triangles agree on the side that they share. */
function crossing(x0: number, y0: number, x1: number, y1: number, y: number): number {
  return y0 < y1 ? x0 + ((x1 - x0) * (y - y0)) / (y1 - y0) : x1 + ((x0 - x1) * (y - y1)) / (y0 - y1);
}

/** Of the side that faces the camera, which the sign of its area in the picture tells. */
function lightOn(p: Float64Array, a: number, b: number, c: number, area: number): number {
  const ux = p[b] - p[a];
  const uy = p[b + 1] - p[a + 1];
  const uz = p[b + 2] - p[a + 2];
  const vx = p[c] - p[a];
  const vy = p[c + 1] - p[a + 1];
  const vz = p[c + 2] - p[a + 2];
  const x = uy * vz - uz * vy;
  const y = uz * vx - ux * vz;
  const z = ux * vy - uy * vx;
  const facing = (Math.sign(area) * (x * LAMP_X + y * LAMP_Y + z * LAMP_Z)) / Math.sqrt(x * x + y * y + z * z);
  return Math.min(255, 208 + 52 * facing) | 0;
}

function clipped(polygon: readonly number[], { normal, offset }: HalfSpace): number[] {
  const kept: number[] = [];
  for (let at = 0; at < polygon.length; at += 3) {
    const next = (at + 3) % polygon.length;
    const here = normal[0] * polygon[at] + normal[1] * polygon[at + 1] + normal[2] * polygon[at + 2] - offset;
    const there = normal[0] * polygon[next] + normal[1] * polygon[next + 1] + normal[2] * polygon[next + 2] - offset;
    if (here >= 0) kept.push(polygon[at], polygon[at + 1], polygon[at + 2]);
    if (here >= 0 === there >= 0) continue;
    for (let axis = 0; axis < 3; axis++) {
      kept.push(polygon[at + axis] + ((polygon[next + axis] - polygon[at + axis]) * here) / (here - there));
    }
  }
  return kept;
}

/** Whether the first raster's surface at a pixel is in front of the second's, or in its plane. */
export function isInFront(first: Raster, second: Raster, at: number): boolean {
  return first.nearness[at] + Math.abs(first.nearness[at]) * 1e-4 >= second.nearness[at];
}
