import { computed, signal } from "@preact/signals";
import {
  Box3,
  MathUtils,
  PerspectiveCamera,
  type Plane,
  Quaternion,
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
import type { Camera } from "#protocol";
import type { Body } from "./chunk.ts";
import type { Hit, Point } from "./focus.ts";
import { GroundShadow } from "./ground-shadow.ts";
import { Layer } from "./layer.ts";
import { Look, type Setting } from "./materials.ts";
import { Pacer } from "./pacer.ts";
import { firstHit } from "./picking.ts";

/** From the south-east, and above. */
const FIRST_DIRECTION = new Vector3(0.7, -1, 0.52);
const UP = new Vector3(0, 0, 1);
/** To the axes of `Spherical`, which has y up. */
const TO_Y_UP = new Quaternion().setFromUnitVectors(UP, new Vector3(0, 1, 0));
/** In degrees. From far away through a narrow angle, no perspective is to be seen. */
const FIELD_OF_VIEW = { perspective: 32, parallel: 0.5 };
const MARGIN = 1.15;
/** How far ahead a restored camera turns about, in metres, if nothing tells. */
const USUAL_DEPTH = 10;
/** How far the shadow reaches, as a multiple of the radius of what casts it. */
const SHADOW_REACH = 1.3;
/** Slow frames get a fifth of the time while the model arrives, and half of it afterwards. */
const REST = { arriving: 4, complete: 1 };

const halfTangent = (degrees: number): number => Math.tan((degrees * Math.PI) / 360);

/**
 * The canvas and its camera, in the project's axes. It draws only when something has changed, off the page, and copies
 * the frame over.
 */
export class Stage {
  readonly setting: Setting = { section: { value: new Vector4() }, ink: { value: new Vector4() } };
  /** Nothing on its positive side is drawn. */
  section: Plane | undefined;
  hasShadow = true;
  /** Whether the user has moved the camera, after which arriving geometry leaves it alone. */
  steered = false;
  /** Whether more of the model is on its way. */
  arriving = true;
  private readonly shadow = new GroundShadow();
  private readonly scene = new Scene().add(this.shadow);
  private isRepainted = false;
  private readonly layers = new Set<Layer>();
  private readonly camera = new PerspectiveCamera(FIELD_OF_VIEW.perspective);
  /** The camera of the frame that the page shows. */
  readonly shownFrom = signal<PerspectiveCamera | undefined>(undefined);
  /** Whether there has been a frame, and something to draw in it. */
  readonly hasDrawn = computed(
    () => this.shownFrom.value !== undefined && [...this.layers].some(({ bodies }) => bodies.size > 0),
  );
  private drawnFrom: PerspectiveCamera | undefined;
  private readonly renderer: WebGLRenderer;
  private readonly controls: OrbitControls;
  private readonly resizes = new ResizeObserver(() => this.resize());
  private readonly extent = new Sphere();
  private readonly pacer: Pacer;

  constructor(
    readonly canvas: HTMLCanvasElement,
    context: WebGL2RenderingContext,
  ) {
    this.renderer = new WebGLRenderer({ canvas: context.canvas, context, alpha: true });
    this.pacer = new Pacer(context, {
      draw: () => this.draw(),
      show: () => this.show(),
      rest: () => (this.arriving ? REST.arriving : REST.complete),
      behind: (is) => canvas.setAttribute("aria-busy", String(is)),
    });
    this.camera.up.copy(UP);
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

  addLayer(model: string): Layer {
    const layer = new Layer(model, this.setting);
    this.layers.add(layer);
    this.scene.add(layer.root);
    return layer;
  }

  removeLayer(layer: Layer): void {
    layer.clear();
    layer.root.removeFromParent();
    this.layers.delete(layer);
  }

  /** After the layers have been painted. */
  repainted(): void {
    this.isRepainted = true;
    this.pacer.request();
  }

  /** Frames the bodies that `wanted` picks, if there are any. */
  fit(wanted: (body: Body) => boolean): boolean {
    return this.fitBoxes(this.bodies().flatMap((body) => (wanted(body) ? body.box : [])));
  }

  fitBoxes(boxes: readonly Box3[]): boolean {
    const { camera, controls, section } = this;
    const up = halfTangent(camera.fov) / MARGIN;
    const across = up * camera.aspect;
    const toCamera = camera.quaternion.clone().invert();
    // In the camera's axes, each side of its pyramid is pushed in until it touches a corner.
    const [low, high] = [new Box3(), new Box3()];
    const corner = new Vector3();
    const near = boxes.reduce((all, box) => all.union(box), new Box3()).getCenter(new Vector3());
    for (const box of boxes) {
      for (let at = 0; at < 8; at++) {
        corner.set(at & 1 ? box.max.x : box.min.x, at & 2 ? box.max.y : box.min.y, at & 4 ? box.max.z : box.min.z);
        if (section && section.distanceToPoint(corner) > 0)
          box.clampPoint(section.projectPoint(corner, new Vector3()), corner);
        const { x, y, z } = corner.sub(near).applyQuaternion(toCamera);
        low.expandByPoint(corner.set(x - z * across, y - z * up, z));
        high.expandByPoint(corner.set(x + z * across, y + z * up, z));
      }
    }
    if (low.isEmpty()) return false;
    const centre = low.min.clone().add(high.max).divideScalar(2);
    const depth = Math.max((high.max.x - centre.x) / across, (high.max.y - centre.y) / up, high.max.z + 0.5);
    camera.position.copy(centre).setZ(depth).applyQuaternion(camera.quaternion).add(near);
    controls.target.copy(centre).applyQuaternion(camera.quaternion).add(near);
    controls.update();
    return true;
  }

  /** Turns by angles in radians, and scales the distance. */
  orbit(around: number, down: number, scale = 1): void {
    const { position } = this.camera;
    const { target } = this.controls;
    const { radius, phi, theta } = new Spherical().setFromVector3(
      position.clone().sub(target).applyQuaternion(TO_Y_UP),
    );
    position.setFromSpherical(new Spherical(radius * scale, phi + down, theta + around).makeSafe());
    position.applyQuaternion(TO_Y_UP.clone().invert()).add(target);
    this.steered = true;
    this.controls.update();
  }

  lookDown(): void {
    this.orbit(-this.controls.getAzimuthalAngle(), -Math.PI);
  }

  /** Takes the perspective away, as a plan needs, or brings it back. What is looked at keeps its size. */
  setParallel(isParallel: boolean): void {
    const { camera } = this;
    const before = camera.getFocalLength();
    camera.fov = isParallel ? FIELD_OF_VIEW.parallel : FIELD_OF_VIEW.perspective;
    camera.updateProjectionMatrix();
    const { target } = this.controls;
    camera.position
      .sub(target)
      .multiplyScalar(camera.getFocalLength() / before)
      .add(target);
    this.controls.update();
  }

  saveCamera(): Camera {
    const { camera, controls } = this;
    const direction = camera.getWorldDirection(new Vector3());
    const up = new Vector3(0, 1, 0).applyQuaternion(camera.quaternion);
    const aim = { direction: direction.toArray(), up: up.toArray(), aspectRatio: camera.aspect };
    if (camera.fov !== FIELD_OF_VIEW.parallel)
      return { kind: "perspective", position: camera.position.toArray(), ...aim, fieldOfView: camera.fov };
    // Other viewers would clip a building that is kilometres away.
    const position = controls.target.clone().addScaledVector(direction, -2 * Math.max(this.extent.radius, 1));
    const height = 2 * controls.getDistance() * halfTangent(camera.fov);
    return { kind: "orthogonal", position: position.toArray(), ...aim, height };
  }

  /** It then turns about the depth of `subject`. A canvas that is narrower than the saved one shows all its width. */
  restoreCamera(saved: Camera, subject?: Point): void {
    const { camera, controls } = this;
    const position = new Vector3(...saved.position);
    const direction = new Vector3(...saved.direction).normalize();
    if (direction.lengthSq() === 0) return;
    // Straight down or up, only a slight tilt tells the controls which way is up on the screen.
    if (Math.abs(direction.z) > 1 - 1e-9)
      direction.addScaledVector(new Vector3(...saved.up).normalize(), -Math.sign(direction.z) * 1e-5).normalize();
    const middle = subject ? new Vector3(...subject) : this.boundsOf(() => true).getCenter(new Vector3());
    const ahead = middle.sub(position).dot(direction);
    const depth = ahead > 0.1 ? ahead : USUAL_DEPTH;
    const wider = Math.max(1, (saved.aspectRatio ?? 0) / camera.aspect);
    controls.target.copy(position).addScaledVector(direction, depth);
    if (saved.kind === "perspective") {
      const angle = MathUtils.radToDeg(2 * Math.atan(wider * halfTangent(MathUtils.clamp(saved.fieldOfView, 1, 170))));
      camera.fov = angle;
      camera.position.copy(position);
    } else {
      camera.fov = FIELD_OF_VIEW.parallel;
      const distance = (wider * Math.max(saved.height, 0.01)) / 2 / halfTangent(camera.fov);
      camera.position.copy(controls.target).addScaledVector(direction, -distance);
    }
    camera.updateProjectionMatrix();
    this.steered = true;
    controls.update();
    this.pacer.request();
  }

  /** By fractions of the distance to what the camera looks at. */
  pan(right: number, up: number): void {
    const { camera, controls } = this;
    const reach = (controls.getDistance() * camera.fov) / FIELD_OF_VIEW.perspective;
    const step = new Vector3(right, up, 0).multiplyScalar(reach).applyQuaternion(camera.quaternion);
    camera.position.add(step);
    controls.target.add(step);
    this.steered = true;
    controls.update();
  }

  /** What is seen at a point of the canvas, in CSS pixels. Ghosts yield to what is solid. */
  pick(x: number, y: number): Hit | undefined {
    const caster = new Raycaster();
    const { clientWidth, clientHeight } = this.canvas;
    this.camera.updateMatrixWorld();
    caster.setFromCamera(new Vector2((x / clientWidth) * 2 - 1, 1 - (y / clientHeight) * 2), this.camera);
    return firstHit(this.bodies(), caster.ray, this.section);
  }

  /** Where a point is on the canvas, in CSS pixels, unless it is behind the camera. Reading it follows every frame. */
  toScreen(point: Point): [x: number, y: number] | undefined {
    const camera = this.shownFrom.value;
    const seen = camera && new Vector3(...point).applyMatrix4(camera.matrixWorldInverse);
    if (!seen || seen.z >= 0) return undefined;
    const { x, y } = seen.applyMatrix4(camera.projectionMatrix);
    return [((x + 1) / 2) * this.canvas.clientWidth, ((1 - y) / 2) * this.canvas.clientHeight];
  }

  /** Of all bodies, shown or not. */
  bounds(): { min: Point; max: Point } | undefined {
    const box = this.boundsOf(() => true);
    return box.isEmpty() ? undefined : { min: box.min.toArray(), max: box.max.toArray() };
  }

  close(): void {
    this.pacer.close();
    this.resizes.disconnect();
    this.controls.dispose();
    for (const layer of this.layers) this.removeLayer(layer);
    this.shadow.discard();
    this.renderer.dispose();
    this.renderer.forceContextLoss();
  }

  bodies(): Body[] {
    return [...this.layers].flatMap(({ bodies }) => [...bodies.values()]);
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
    this.shownFrom.value = this.drawnFrom;
  }

  private draw(): void {
    const { camera, extent, renderer } = this;
    const ratio = Math.min(devicePixelRatio, 2);
    const [width, height] = [this.canvas.clientWidth, this.canvas.clientHeight].map((side) =>
      Math.max(Math.floor(side * ratio), 1),
    );
    if (renderer.domElement.width !== width || renderer.domElement.height !== height)
      renderer.setSize(width, height, false);
    if (this.isRepainted) {
      this.boundsOf((body) => body.bits !== 0).getBoundingSphere(extent);
      extent.radius *= SHADOW_REACH;
      this.shadow.cast(this.bodies().filter(({ bits }) => (bits & (Look.drawn | Look.ghost)) === Look.drawn));
      this.isRepainted = false;
    }
    this.shadow.material.visible = this.hasShadow && camera.fov !== FIELD_OF_VIEW.parallel;
    const distance = camera.position.distanceTo(extent.center);
    camera.far = distance + Math.max(extent.radius, 0) * 1.1 + 1;
    camera.near = Math.max((distance - extent.radius) * 0.9, this.controls.getDistance() / 100, 0.02);
    camera.near = Math.min(camera.near, camera.far / 2);
    camera.updateProjectionMatrix();
    camera.updateMatrixWorld();
    const section = this.section?.clone().applyMatrix4(camera.matrixWorldInverse);
    if (section) this.setting.section.value.set(...section.normal.toArray(), section.constant);
    else this.setting.section.value.set(0, 0, 0, 0);
    const eye = { position: camera.position, focalLength: camera.projectionMatrix.elements[5], pixel: 2 / height };
    for (const layer of this.layers) layer.cull(eye);
    this.drawnFrom = camera.clone();
    this.renderer.render(this.scene, camera);
  }
}
