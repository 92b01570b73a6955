import {
  Box3,
  PerspectiveCamera,
  Raycaster,
  Scene,
  Sphere,
  Spherical,
  Vector2,
  Vector3,
  Vector4,
  WebGLRenderer,
} from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";
import type { Body } from "./chunk.ts";
import { Layer } from "./layer.ts";
import { Look, type Setting } from "./materials.ts";
import { Pacer } from "./pacer.ts";

export const NO_CEILING = 1e30;
/** From the south-east, and above. */
const FIRST_DIRECTION = new Vector3(0.7, 0.52, 1);
const MARGIN = 1.15;
/** Slow frames get a fifth of the time while the model arrives, and half of it afterwards. */
const REST = { arriving: 4, complete: 1 };

/** The canvas and its camera. It draws only when something has changed, off the page, and copies the frame over. */
export class Stage {
  readonly setting: Setting = { ceiling: { value: NO_CEILING }, ink: { value: new Vector4() } };
  readonly model = new Layer(this.setting);
  readonly compared = new Layer(this.setting);
  /** Whether the user has moved the camera, after which arriving geometry leaves it alone. */
  steered = false;
  /** Whether more of the model is on its way. */
  arriving = true;
  private readonly scene = new Scene().add(this.model.root, this.compared.root);
  private readonly camera = new PerspectiveCamera(32);
  private readonly renderer: WebGLRenderer;
  private readonly controls: OrbitControls;
  private readonly resizes = new ResizeObserver(() => this.resize());
  private readonly extent = new Sphere();
  private readonly pacer: Pacer;

  constructor(
    private readonly canvas: HTMLCanvasElement,
    context: WebGL2RenderingContext,
  ) {
    this.renderer = new WebGLRenderer({ canvas: context.canvas, context, alpha: true });
    this.pacer = new Pacer(context, {
      draw: () => this.draw(),
      show: () => this.show(),
      rest: () => (this.arriving ? REST.arriving : REST.complete),
      behind: (is) => canvas.setAttribute("aria-busy", String(is)),
    });
    this.camera.position.copy(FIRST_DIRECTION);
    this.controls = new OrbitControls(this.camera, canvas);
    this.controls.zoomToCursor = true;
    this.controls.addEventListener("change", () => this.pacer.request());
    this.controls.addEventListener("start", () => {
      this.steered = true;
    });
    context.canvas.addEventListener("webglcontextrestored", () => this.pacer.request());
    this.resizes.observe(canvas);
    this.resize();
  }

  /** After the layers have been painted. */
  repainted(): void {
    this.boundsOf((body) => body.bits !== 0).getBoundingSphere(this.extent);
    this.pacer.request();
  }

  /** Frames the bodies that `wanted` picks, if there are any. */
  fit(wanted: (body: Body) => boolean): boolean {
    const { camera, controls } = this;
    const up = Math.tan((camera.fov * Math.PI) / 360) / MARGIN;
    const across = up * camera.aspect;
    const toCamera = camera.quaternion.clone().invert();
    // In the camera's axes, each side of its pyramid is pushed in until it touches a corner.
    const [low, high] = [new Box3(), new Box3()];
    const corner = new Vector3();
    for (const { box } of this.bodies().filter(wanted)) {
      const top = Math.max(box.min.y, Math.min(box.max.y, this.setting.ceiling.value));
      for (let at = 0; at < 8; at++) {
        corner.set(at & 1 ? box.max.x : box.min.x, at & 2 ? top : box.min.y, at & 4 ? box.max.z : box.min.z);
        const { x, y, z } = corner.applyQuaternion(toCamera);
        low.expandByPoint(corner.set(x - z * across, y - z * up, z));
        high.expandByPoint(corner.set(x + z * across, y + z * up, z));
      }
    }
    if (low.isEmpty()) return false;
    const centre = low.min.clone().add(high.max).divideScalar(2);
    const depth = Math.max((high.max.x - centre.x) / across, (high.max.y - centre.y) / up, high.max.z + 0.5);
    camera.position.copy(centre).setZ(depth).applyQuaternion(camera.quaternion);
    controls.target.copy(centre).applyQuaternion(camera.quaternion);
    controls.update();
    return true;
  }

  /** Turns by angles in radians, and scales the distance. */
  orbit(around: number, down: number, scale = 1): void {
    const { position } = this.camera;
    const { target } = this.controls;
    const { radius, phi, theta } = new Spherical().setFromVector3(position.clone().sub(target));
    position.setFromSpherical(new Spherical(radius * scale, phi + down, theta + around).makeSafe()).add(target);
    this.steered = true;
    this.controls.update();
  }

  lookDown(): void {
    this.orbit(-this.controls.getAzimuthalAngle(), -Math.PI);
  }

  /** By fractions of the distance to what the camera looks at. */
  pan(right: number, up: number): void {
    const { camera, controls } = this;
    const step = new Vector3(right, up, 0).multiplyScalar(controls.getDistance()).applyQuaternion(camera.quaternion);
    camera.position.add(step);
    controls.target.add(step);
    this.steered = true;
    controls.update();
  }

  /** The key of what is seen at a point of the canvas, in CSS pixels. Ghosts yield to what is solid. */
  pick(x: number, y: number): string | undefined {
    const caster = new Raycaster();
    const { clientWidth, clientHeight } = this.canvas;
    this.camera.updateMatrixWorld();
    caster.setFromCamera(new Vector2((x / clientWidth) * 2 - 1, 1 - (y / clientHeight) * 2), this.camera);
    const hits = this.bodies().flatMap((body) => {
      if (!(body.bits & Look.drawn)) return [];
      const distance = body.chunk.distanceTo(body, caster.ray, this.setting.ceiling.value);
      // The foot of a cut wall lies in the floor, and it is the wall that one sees there.
      const lead = body.bits & Look.cut ? 0.002 : 0;
      return Number.isFinite(distance) ? [{ body, distance: distance - lead }] : [];
    });
    hits.sort((a, b) => a.distance - b.distance);
    return (hits.find(({ body }) => !(body.bits & Look.ghost)) ?? hits.at(0))?.body.product.key;
  }

  close(): void {
    this.pacer.close();
    this.resizes.disconnect();
    this.controls.dispose();
    this.model.clear();
    this.compared.clear();
    this.renderer.dispose();
    this.renderer.forceContextLoss();
  }

  bodies(): Body[] {
    return [...this.model.bodies.values(), ...this.compared.bodies.values()];
  }

  private boundsOf(wanted: (body: Body) => boolean): Box3 {
    return this.bodies().reduce((box, body) => (wanted(body) ? box.union(body.box) : box), new Box3());
  }

  private resize(): void {
    const { clientWidth, clientHeight } = this.canvas;
    if (clientWidth === 0 || clientHeight === 0) return;
    this.camera.aspect = clientWidth / clientHeight;
    this.camera.updateProjectionMatrix();
    this.pacer.request();
  }

  private show(): void {
    const frame = this.renderer.domElement;
    const { width, height } = frame;
    if (this.canvas.width !== width || this.canvas.height !== height) Object.assign(this.canvas, { width, height });
    const page = this.canvas.getContext("2d");
    page?.clearRect(0, 0, width, height);
    page?.drawImage(frame, 0, 0);
  }

  private draw(): void {
    const { camera, extent, renderer } = this;
    const ratio = Math.min(devicePixelRatio, 2);
    const [width, height] = [this.canvas.clientWidth, this.canvas.clientHeight].map((side) =>
      Math.max(Math.floor(side * ratio), 1),
    );
    if (renderer.domElement.width !== width || renderer.domElement.height !== height)
      renderer.setSize(width, height, false);
    const distance = camera.position.distanceTo(extent.center);
    camera.far = distance + Math.max(extent.radius, 0) * 1.1 + 1;
    camera.near = Math.max((distance - extent.radius) * 0.9, this.controls.getDistance() / 100, 0.02);
    camera.near = Math.min(camera.near, camera.far / 2);
    camera.updateProjectionMatrix();
    this.renderer.render(this.scene, camera);
  }
}
