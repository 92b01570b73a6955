import type { Point } from "../mesh.ts";
import type { Box } from "./box.ts";
import { rayHitAt, squaredDistanceAt } from "./packed-triangles.ts";
import type { Triangle } from "./triangles.ts";

const LEAF_SIZE = 4;

/** Nested boxes around triangles. Every test spends its time here, so the nodes are rows of flat arrays. */
export class TriangleTree {
  private readonly order: Uint32Array;
  /** Six numbers a node. */
  private readonly boxes: Float32Array;
  /** Three numbers a node: its range in `order`, and its second child, or 0. Its first child is the next node. */
  private readonly links: Uint32Array;

  constructor(
    private readonly positions: Float32Array,
    private readonly corners: Uint32Array,
  ) {
    const count = corners.length / 3;
    const own = new Float32Array(count * 6);
    this.order = new Uint32Array(count);
    for (let at = 0; at < count; at++) {
      this.order[at] = at;
      for (let axis = 0; axis < 3; axis++) {
        const a = positions[corners[at * 3] * 3 + axis];
        const b = positions[corners[at * 3 + 1] * 3 + axis];
        const c = positions[corners[at * 3 + 2] * 3 + axis];
        own[at * 6 + axis] = Math.min(a, b, c);
        own[at * 6 + axis + 3] = Math.max(a, b, c);
      }
    }
    const boxes: number[] = [];
    const links: number[] = [];
    this.addNode(0, count, own, boxes, links);
    this.boxes = Float32Array.from(boxes);
    this.links = Uint32Array.from(links);
  }

  triangle(index: number): Triangle {
    return [this.corner(index * 3), this.corner(index * 3 + 1), this.corner(index * 3 + 2)];
  }

  /** All triangles that meet the box, and some that are close to it. */
  near(box: Box): Triangle[] {
    const { boxes } = this;
    const found: Triangle[] = [];
    this.visit(
      (at) =>
        boxes[at] <= box[3] &&
        boxes[at + 1] <= box[4] &&
        boxes[at + 2] <= box[5] &&
        boxes[at + 3] >= box[0] &&
        boxes[at + 4] >= box[1] &&
        boxes[at + 5] >= box[2],
      (index) => found.push(this.triangle(index)),
    );
    return found;
  }

  /** How far from its start a ray meets each triangle, nearest first. */
  hits(from: Point, direction: Point): number[] {
    const { boxes } = this;
    const found: number[] = [];
    this.visit(
      (at) => {
        let enter = 0;
        let leave = Number.POSITIVE_INFINITY;
        for (let axis = 0; axis < 3; axis++) {
          const low = (boxes[at + axis] - 1e-9 - from[axis]) / direction[axis];
          const high = (boxes[at + axis + 3] + 1e-9 - from[axis]) / direction[axis];
          enter = Math.max(enter, Math.min(low, high));
          leave = Math.min(leave, Math.max(low, high));
        }
        return enter <= leave;
      },
      (index) => {
        const reach = rayHitAt(this.positions, this.corners, index, from, direction);
        if (reach > 0) found.push(reach);
      },
    );
    return found.sort((a, b) => a - b);
  }

  /** To the nearest triangle, or `most` if that is less. */
  distanceTo(point: Point, most = Number.POSITIVE_INFINITY, node = 0): number {
    const { links } = this;
    const second = links[node * 3 + 2];
    let least = most;
    if (second === 0) {
      for (let at = links[node * 3]; at < links[node * 3 + 1]; at++) {
        const size = Math.sqrt(squaredDistanceAt(this.positions, this.corners, this.order[at], point));
        if (size < least) least = size;
      }
      return least;
    }
    const toFirst = this.distanceToBox(node + 1, point);
    const toSecond = this.distanceToBox(second, point);
    const inOrder = toFirst <= toSecond;
    if (Math.min(toFirst, toSecond) < least) least = this.distanceTo(point, least, inOrder ? node + 1 : second);
    if (Math.max(toFirst, toSecond) < least) least = this.distanceTo(point, least, inOrder ? second : node + 1);
    return least;
  }

  private distanceToBox(node: number, point: Point): number {
    let sum = 0;
    for (let axis = 0; axis < 3; axis++) {
      const out = Math.max(this.boxes[node * 6 + axis] - point[axis], point[axis] - this.boxes[node * 6 + axis + 3], 0);
      sum += out * out;
    }
    return Math.sqrt(sum);
  }

  private corner(index: number): Point {
    const at = this.corners[index] * 3;
    return [this.positions[at], this.positions[at + 1], this.positions[at + 2]];
  }

  private visit(enters: (boxAt: number) => boolean, take: (index: number) => void): void {
    const { links } = this;
    const waiting = [0];
    for (let node = waiting.pop(); node !== undefined; node = waiting.pop()) {
      if (!enters(node * 6)) continue;
      if (links[node * 3 + 2] > 0) waiting.push(links[node * 3 + 2], node + 1);
      else for (let at = links[node * 3]; at < links[node * 3 + 1]; at++) take(this.order[at]);
    }
  }

  private addNode(start: number, end: number, own: Float32Array, boxes: number[], links: number[]): void {
    const { order } = this;
    const far = Number.POSITIVE_INFINITY;
    const node = links.length / 3;
    links.push(start, end, 0);
    boxes.push(far, far, far, -far, -far, -far);
    let widest = 0;
    let width = 0;
    let middle = 0;
    for (let axis = 0; axis < 3; axis++) {
      let first = far;
      let last = -far;
      for (let at = start; at < end; at++) {
        const low = own[order[at] * 6 + axis];
        const high = own[order[at] * 6 + axis + 3];
        if (low < boxes[node * 6 + axis]) boxes[node * 6 + axis] = low;
        if (high > boxes[node * 6 + axis + 3]) boxes[node * 6 + axis + 3] = high;
        if (low + high < first) first = low + high;
        if (low + high > last) last = low + high;
      }
      if (last - first <= width) continue;
      widest = axis;
      width = last - first;
      middle = (first + last) / 2;
    }
    if (end - start <= LEAF_SIZE) return;
    let split = start;
    for (let at = start; at < end; at++) {
      const triangle = order[at];
      if (own[triangle * 6 + widest] + own[triangle * 6 + widest + 3] >= middle) continue;
      order[at] = order[split];
      order[split++] = triangle;
    }
    if (split === start || split === end) split = (start + end) >> 1;
    this.addNode(start, split, own, boxes, links);
    links[node * 3 + 2] = links.length / 3;
    this.addNode(split, end, own, boxes, links);
  }
}
