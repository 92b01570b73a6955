import { cross, dot } from "#measures";
import type { Point } from "../mesh.ts";
import type { Box } from "./box.ts";
import { TriangleTree } from "./triangle-tree.ts";
import { areaOf, edgesOf, FLAT, type Measure, normalOf, type Triangle } from "./triangles.ts";
import { length, mean, minus, plus, span, times, unit } from "./vectors.ts";

/** What 32 bits lose across a building, in metres. Lengths that differ by less are the same. */
export const PRECISION = 2e-5;

const MOST_CONVEX_TRIANGLES = 256;
const LARGE_FACES = 12;

/** Close to the six ways along the axes, but askew, so as not to run along faces and edges. */
const RAYS: readonly Point[] = [
  [1, 0.1371, 0.0713],
  [-0.0931, 1, 0.1579],
  [0.1193, -0.0617, 1],
  [-1, -0.1371, -0.0713],
  [0.0931, -1, -0.1579],
  [-0.1193, 0.0617, -1],
];

interface Directions {
  readonly faces: readonly Point[];
  /** Only of a closed, convex solid, and then `faces` has all of its faces. */
  readonly edges?: readonly Point[];
}

/** What a mesh encloses, in its own axes. Nothing here relies on how it is wound, or on its being closed. */
export class Solid {
  readonly box: Box;
  readonly triangleCount: number;
  private builtTree?: TriangleTree;
  private knownDirections?: Directions;
  private knownCores?: Measure[];

  constructor(
    private readonly positions: Float32Array,
    private readonly corners: Uint32Array,
  ) {
    this.triangleCount = corners.length / 3;
    const [x, y, z] = [this.span([1, 0, 0]), this.span([0, 1, 0]), this.span([0, 0, 1])];
    this.box = [x[0], y[0], z[0], x[1], y[1], z[1]];
  }

  get tree(): TriangleTree {
    this.builtTree ??= new TriangleTree(this.positions, this.corners);
    return this.builtTree;
  }

  /** The least and the greatest reach along a direction. */
  span(direction: Point): [low: number, high: number] {
    const { positions } = this;
    let low = Number.POSITIVE_INFINITY;
    let high = Number.NEGATIVE_INFINITY;
    for (let at = 0; at < positions.length; at += 3) {
      const reach = positions[at] * direction[0] + positions[at + 1] * direction[1] + positions[at + 2] * direction[2];
      if (reach < low) low = reach;
      if (reach > high) high = reach;
    }
    return [low, high];
  }

  /** Rays from inside cross the surface an odd number of times. One of the six may leave through a hole. */
  encloses(point: Point): boolean {
    if (point.some((value, axis) => value < this.box[axis] || value > this.box[axis + 3])) return false;
    let escaped = 0;
    for (const ray of RAYS) {
      const hits = this.tree.hits(point, ray);
      // Two faces in one place are either a wall between two cells, or one face that was written for both sides.
      const places = hits.filter((reach, at) => at === 0 || reach - hits[at - 1] > FLAT);
      if (hits.length % 2 === 0 && places.length % 2 === 0 && ++escaped > 1) return false;
    }
    return true;
  }

  /** Up to so many triangles, spread evenly over the mesh. */
  sample(most: number): Triangle[] {
    const count = Math.min(most, this.triangleCount);
    return Array.from({ length: count }, (_, at) => this.tree.triangle(Math.floor((at * this.triangleCount) / count)));
  }

  /** The ways in which it is likely to part from another solid. */
  get directions(): Directions {
    if (this.knownDirections) return this.knownDirections;
    const triangles = this.largestFirst();
    const faces = distinct(triangles.map(normalOf));
    const edges = this.triangleCount <= MOST_CONVEX_TRIANGLES ? this.convexEdges(triangles) : undefined;
    this.knownDirections = edges ? { faces, edges } : { faces: faces.slice(0, LARGE_FACES) };
    return this.knownDirections;
  }

  /** Points well inside, behind its largest faces, each with its distance from the surface. */
  get cores(): readonly Measure[] {
    this.knownCores ??= this.largestFirst()
      .slice(0, LARGE_FACES)
      .flatMap((triangle) => {
        const normal = normalOf(triangle);
        const centre = mean(triangle);
        return (normal ? [normal, times(normal, -1)] : []).flatMap((way) => {
          const across = this.tree.hits(centre, way).find((reach) => reach > PRECISION);
          const point = across === undefined ? undefined : plus(centre, times(way, across / 2));
          return point && this.encloses(point) ? [{ point, size: this.tree.distanceTo(point) }] : [];
        });
      });
    return this.knownCores;
  }

  private largestFirst(): Triangle[] {
    return this.sample(MOST_CONVEX_TRIANGLES)
      .map((triangle) => ({ triangle, area: areaOf(triangle) }))
      .sort((a, b) => b.area - a.area)
      .map(({ triangle }) => triangle);
  }

  /** The directions of its creases, if each edge joins two triangles and no face has corners on both of its sides. */
  private convexEdges(triangles: readonly Triangle[]): Point[] | undefined {
    const unpaired = new Map<string, Point>();
    const creases: (Point | undefined)[] = [];
    for (const triangle of triangles) {
      const normal = normalOf(triangle);
      if (!normal) return undefined;
      const [low, high] = this.span(normal);
      const [level] = span(triangle, normal);
      if (Math.min(level - low, high - level) > PRECISION) return undefined;
      for (const [from, to] of edgesOf(triangle)) {
        const name = [from.join(), to.join()].sort().join();
        const neighbour = unpaired.get(name);
        if (!neighbour) unpaired.set(name, normal);
        else if (unpaired.delete(name) && length(cross(neighbour, normal)) > 1e-4) creases.push(unit(minus(to, from)));
      }
    }
    return unpaired.size === 0 && creases.length > 0 ? distinct(creases) : undefined;
  }
}

/** A direction and its opposite count as one. */
function distinct(directions: readonly (Point | undefined)[]): Point[] {
  const kept: Point[] = [];
  for (const one of directions) if (one && kept.every((other) => Math.abs(dot(one, other)) < 1 - 1e-12)) kept.push(one);
  return kept;
}
