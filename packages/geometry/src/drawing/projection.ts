import { cross, dot } from "#measures";
import type { Camera, View } from "#protocol";
import type { Box } from "../clash/box.ts";
import { into, minus, type Pose, times, turnBack, unit } from "../clash/vectors.ts";
import type { Matrix, Point } from "../mesh.ts";

/** In metres: what is nearer to the camera is not drawn. */
const NEAREST = 0.02;

/** Keeps the points whose dot product with `normal` is at least `offset`. */
export interface HalfSpace {
  readonly normal: Point;
  readonly offset: number;
}

export const pointOf = ([x, y, z]: readonly number[]): Point => [x, y, z];

/** How a camera maps the world to pixels. The camera's axes are right, up and ahead. */
export class Projection {
  readonly isPerspective: boolean;
  /** Pixels for each metre, in perspective at one metre's distance. */
  readonly scale: number;
  /** From the world's axes to the camera's. */
  readonly matrix: Matrix;
  /** In the camera's axes: the near plane and the clipping planes. */
  readonly cuts: readonly HalfSpace[];
  /** In the world's axes: the cuts and the picture's four sides. */
  private readonly bounds: readonly HalfSpace[];

  /** Undefined for a camera that looks nowhere, as a BCF file may have. */
  static of(camera: Camera, planes: View["clippingPlanes"], width: number, height: number): Projection | undefined {
    const ahead = unit(pointOf(camera.direction));
    const right = ahead && unit(cross(ahead, pointOf(camera.up)));
    const opens =
      camera.kind === "perspective" ? camera.fieldOfView > 0 && camera.fieldOfView < 180 : camera.height > 0;
    if (!ahead || !right || !opens) return undefined;
    const pose: Pose = { axes: [right, cross(right, ahead), ahead], origin: pointOf(camera.position) };
    return new Projection(camera, pose, planes, width, height);
  }

  private constructor(
    camera: Camera,
    readonly pose: Pose,
    planes: View["clippingPlanes"] = [],
    readonly width: number,
    readonly height: number,
  ) {
    const { axes, origin } = pose;
    this.isPerspective = camera.kind === "perspective";
    this.scale =
      height / (camera.kind === "perspective" ? 2 * Math.tan((camera.fieldOfView * Math.PI) / 360) : camera.height);
    const columns = [0, 1, 2].flatMap((at) => [axes[0][at], axes[1][at], axes[2][at], 0]);
    this.matrix = [...columns, ...into(pose, [0, 0, 0]), 1];

    const through = (location: Point, normal: Point): HalfSpace => ({ normal, offset: dot(normal, location) });
    const cuts = [
      { normal: axes[2], offset: dot(axes[2], origin) + NEAREST },
      ...planes.map(({ location, direction }) => through(pointOf(location), times(pointOf(direction), -1))),
    ];
    this.cuts = cuts.map(({ normal, offset }) => ({
      normal: turnBack(pose, normal),
      offset: offset - dot(normal, origin),
    }));
    const sides = [width, height].flatMap((pixels, axis) =>
      [1, -1].map((sign): HalfSpace => {
        const [outward, reach] = [times(axes[axis], sign), pixels / 2 / this.scale];
        if (this.isPerspective) return through(origin, minus(times(axes[2], reach), outward));
        return { normal: times(outward, -1), offset: -dot(outward, origin) - reach };
      }),
    );
    this.bounds = [...cuts, ...sides];
  }

  /** False only if nothing in the box can be in the picture. */
  mayShow(box: Box): boolean {
    return this.bounds.every(
      ({ normal: n, offset }) =>
        n[0] * box[n[0] > 0 ? 3 : 0] + n[1] * box[n[1] > 0 ? 4 : 1] + n[2] * box[n[2] > 0 ? 5 : 2] >= offset,
    );
  }

  /** From the top left corner. Undefined behind the camera. */
  pixelOf(point: Point): [x: number, y: number] | undefined {
    const [x, y, z] = into(this.pose, point);
    const scale = this.isPerspective ? this.scale / z : this.scale;
    return z < NEAREST ? undefined : [this.width / 2 + x * scale, this.height / 2 - y * scale];
  }
}
