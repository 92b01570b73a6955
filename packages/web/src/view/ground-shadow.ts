import { Box3, CanvasTexture, Mesh, MeshBasicMaterial, PlaneGeometry, Vector3 } from "three";
import type { Body } from "./chunk.ts";
import { coarsened } from "./coarsen.ts";

const PIXELS = 128;
/** The shadow's square, as a multiple of the building's width. */
const SPREAD = 1.35;
/** The bodies that cover the most ground give the outline. */
const MAX_BODIES = 150;
const MAX_TRIANGLES = 20_000;

const footprint = ({ box: { min, max } }: Body): number => (max.x - min.x) * (max.y - min.y);

/** A soft shadow below the building, without which it seems to float. */
export class GroundShadow extends Mesh<PlaneGeometry, MeshBasicMaterial> {
  private readonly canvas = Object.assign(document.createElement("canvas"), { width: PIXELS, height: PIXELS });
  private readonly texture = new CanvasTexture(this.canvas);
  private castBy: readonly Body[] = [];

  constructor() {
    super(new PlaneGeometry(), new MeshBasicMaterial({ transparent: true, opacity: 0.3, depthWrite: false }));
    this.material.map = this.texture;
    this.renderOrder = -1;
    this.visible = false;
  }

  cast(bodies: readonly Body[]): void {
    const largest = bodies.toSorted((a, b) => footprint(b) - footprint(a)).slice(0, MAX_BODIES);
    if (largest.length === this.castBy.length && largest.every((body, at) => body === this.castBy[at])) return;
    this.castBy = largest;
    const bounds = largest.reduce((all, { box }) => all.union(box), new Box3());
    const { x, y } = bounds.getSize(new Vector3());
    const width = Math.max(x, y) * SPREAD;
    const pen = this.canvas.getContext("2d", { willReadFrequently: true });
    this.visible = width > 0 && pen !== null;
    if (!pen || !this.visible) return;
    bounds.getCenter(this.position).setZ(bounds.min.z - width / 500);
    this.scale.setScalar(width);

    // The outline is drawn beside the canvas, so that only its blurred shadow falls on it.
    pen.clearRect(0, 0, PIXELS, PIXELS);
    Object.assign(pen, { shadowColor: "#10141c", shadowBlur: PIXELS / 16, shadowOffsetX: PIXELS * 2 });
    pen.beginPath();
    let budget = MAX_TRIANGLES;
    for (const { mesh, matrix } of largest.flatMap(({ solids }) => solids)) {
      if (budget <= 0) break;
      const { positions, triangles } = coarsened(mesh, 2 ** Math.floor(Math.log2(width / PIXELS)));
      budget -= triangles.length / 3;
      for (let at = 0; at < triangles.length; at += 3) {
        const [a, b, c] = [0, 1, 2].map((corner) =>
          new Vector3()
            .fromArray(positions, triangles[at + corner] * 3)
            .applyMatrix4(matrix)
            .sub(this.position)
            .divideScalar(width),
        );
        if ((b.x - a.x) * (c.y - a.y) <= (b.y - a.y) * (c.x - a.x)) continue;
        for (const corner of [a, b, c])
          pen[corner === a ? "moveTo" : "lineTo"]((corner.x - 1.5) * PIXELS, (0.5 - corner.y) * PIXELS);
      }
    }
    pen.fill();
    this.texture.needsUpdate = true;
  }

  discard(): void {
    for (const resource of [this.texture, this.material, this.geometry]) resource.dispose();
  }
}
