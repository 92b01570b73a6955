import { batch, computed, effect, signal, untracked } from "@preact/signals";
import { Plane, Vector3 } from "three";
import { theme } from "../app/theme.ts";
import { toast } from "../ui/toast.tsx";
import { toggled } from "../workspace/selection.ts";
import type { Workspace } from "../workspace/workspace.ts";
import type { Body } from "./chunk.ts";
import type { DrawnModel } from "./drawn-model.ts";
import { focus, type Hit, type ModelElement, type SectionPlane } from "./focus.ts";
import { followFocus } from "./follow-focus.ts";
import { Loader, type ModelSource } from "./loader.ts";
import { Look } from "./materials.ts";
import { MeshCache } from "./mesh-cache.ts";
import { lineOf, paint } from "./painter.ts";
import { Stage } from "./stage.ts";
import { t } from "./texts.ts";

/** A plan is cut this far above its floor, in metres. */
const CUT_HEIGHT = 1.2;

/** What the user can do in the 3D view. This file and all that it imports load after the rest of the page. */
export class Viewer {
  readonly stage: Stage;
  readonly models = signal<readonly DrawnModel[]>([]);
  readonly spaces = signal(false);
  readonly openings = signal(false);
  /** The storey that everything is cut at, unless there is a `plane`. */
  readonly section = signal<string | undefined>(undefined);
  readonly plane = signal<SectionPlane | undefined>(undefined);
  /** What the last click that selected fell on. */
  readonly picked = signal<Hit | undefined>(undefined);
  /** While there is one, clicks go to it and select nothing. */
  readonly tool = signal<((hit: Hit | undefined) => void) | undefined>(undefined);
  readonly busy = computed(() => this.models.value.some(({ loader }) => loader.busy.value));
  /** Of all models, lowest first. */
  readonly storeys = computed(() =>
    this.models.value
      .flatMap(({ model, loader }) => loader.storeys.value.map((storey) => ({ model, ...storey })))
      .sort((a, b) => a.height - b.height),
  );
  /** Whether `showAll` has anything to do. */
  readonly anyHidden = computed(
    () =>
      focus.value !== undefined ||
      this.workspaces().some(({ hidden, isolated }) => hidden.value.size > 0 || isolated.value !== undefined),
  );
  private readonly cutHeight = computed(() => this.storeys.value.find(({ key }) => key === this.section.value)?.height);
  private readonly cut = computed(() => {
    const { point, normal } = this.plane.value ?? {};
    if (point && normal)
      return new Plane().setFromNormalAndCoplanarPoint(new Vector3(...normal).normalize(), new Vector3(...point));
    const height = this.cutHeight.value;
    return height === undefined ? undefined : new Plane(new Vector3(0, 0, 1), -height - CUT_HEIGHT);
  });
  private readonly cache = new MeshCache();
  private readonly modelStops = new Map<string, (() => void)[]>();
  private readonly stops: (() => void)[];
  private framed = false;

  constructor(canvas: HTMLCanvasElement, context: WebGL2RenderingContext) {
    this.stage = new Stage(canvas, context);
    this.stops = [
      effect(() => {
        this.stage.arriving = this.models.value.some(({ loader }) => loader.progress.value !== undefined);
      }),
      followFocus(this),
    ];
  }

  /** Takes the place of a model of the same name. */
  add(source: ModelSource): DrawnModel {
    return batch(() => untracked(() => this.open(source)));
  }

  remove(model: string): void {
    for (const stop of this.modelStops.get(model) ?? []) stop();
    this.modelStops.delete(model);
    this.models.value = this.models.peek().filter((drawn) => drawn.model !== model);
    this.stage.repainted();
  }

  /** Frames all that is shown. */
  fit(): boolean {
    const { section } = this.stage;
    const isLeft = ({ box }: Body): boolean =>
      !section || section.distanceToPoint(box.min) < 0 || section.intersectsBox(box);
    const fitShown = (site: boolean): boolean =>
      this.stage.fit(
        (body) => (body.bits & Look.drawn) !== 0 && isLeft(body) && (site || body.element.type !== "IfcSite"),
      );
    // Terrain can be many times the size of the building.
    return fitShown(false) || fitShown(true);
  }

  /** Frames some entities with all that is in them, if they have bodies. */
  frame(elements: readonly ModelElement[]): boolean {
    return this.stage.fit(this.within(elements));
  }

  /** Looks straight down, with the project's Y axis up the screen. Under a section that is the storey's plan. */
  lookDown(): void {
    this.stage.lookDown();
    this.fit();
  }

  fitSelection(): void {
    if (!this.frame(this.selection())) this.fit();
  }

  /** With `toggle`, adds to the selection or takes out of it. */
  pick(x: number, y: number, toggle: boolean): void {
    const hit = this.stage.pick(x, y);
    const tool = this.tool.value;
    if (tool) {
      tool(hit);
      return;
    }
    batch(() => {
      this.picked.value = hit;
      for (const workspace of this.workspaces()) {
        const key = hit?.model === workspace.model ? hit.key : undefined;
        const selection = workspace.selection.value;
        if (key === undefined) {
          if (!toggle && selection.length > 0) workspace.select([]);
        } else workspace.select(toggle ? toggled(selection, [key]) : [key]);
      }
    });
  }

  selectNothing(): void {
    for (const workspace of this.workspaces()) workspace.select([]);
  }

  hide(): void {
    for (const { hidden, selection, outline } of this.workspaces())
      hidden.value = new Set([...hidden.value, ...outline.index.withContents(selection.value)]);
    this.selectNothing();
  }

  isolate(): void {
    const selected = this.selection();
    if (this.stage.bodies().some(this.within(selected))) {
      focus.value = undefined;
      for (const { isolated, selection } of this.workspaces()) isolated.value = new Set(selection.value);
    } else if (selected.length > 0) toast(t("nothingToIsolate"));
  }

  showAll(): void {
    batch(() => {
      focus.value = undefined;
      for (const { hidden, isolated } of this.workspaces()) {
        hidden.value = new Set();
        isolated.value = undefined;
      }
    });
  }

  close(): void {
    for (const stop of [...this.stops, ...[...this.modelStops.values()].flat()]) stop();
    this.stage.close();
    focus.value = undefined;
  }

  private open(source: ModelSource): DrawnModel {
    const { stage } = this;
    const { model, workspace } = source;
    this.remove(model);
    const loader = new Loader(source, stage, this.cache);
    const drawn: DrawnModel = { ...source, loader, look: signal({}), keyLooks: signal(new Map()) };
    this.modelStops.set(model, [
      effect(() => {
        loader.version.value;
        theme.value;
        stage.section = this.cut.value;
        paint(drawn, stage, { spaces: this.spaces.value, openings: this.openings.value });
        untracked(() => this.afterPainting(drawn));
      }),
      effect(() => {
        const key = workspace?.revealed.value?.key;
        if (key !== undefined && untracked(() => this.frame([{ model, key }]))) stage.steered = true;
      }),
      () => loader.close(),
    ]);
    this.models.value = [...this.models.value, drawn];
    return drawn;
  }

  private afterPainting({ loader, workspace }: DrawnModel): void {
    // The camera follows a model as it arrives, and then stays put through others' edits.
    if (!this.stage.steered && (!this.framed || loader.progress.value !== undefined)) this.framed = this.fit();
    if (!workspace) return;
    const { undrawable } = loader.current;
    const known = workspace.undrawable.value;
    if (known.size === undrawable.size && [...known].every((key) => undrawable.has(key))) return;
    workspace.undrawable.value = new Set(undrawable);
  }

  private workspaces(): Workspace[] {
    return this.models.value.flatMap(({ workspace }) => workspace ?? []);
  }

  private selection(): ModelElement[] {
    return this.workspaces().flatMap(({ model, selection }) => selection.value.map((key) => ({ model, key })));
  }

  /** Tells the bodies of some entities, and of all that they hold or group. */
  private within(elements: readonly ModelElement[]): (body: Body) => boolean {
    const tests = new Map(
      this.models.value.map(({ model, workspace }) => {
        const keys = elements.flatMap((element) => (element.model === model ? element.key : []));
        const wanted = workspace?.outline.index.withMembers(keys) ?? new Set(keys);
        return [model, (key: string) => (workspace ? lineOf(workspace, key) : [key]).some((at) => wanted.has(at))];
      }),
    );
    return ({ model, element }) => tests.get(model)?.(element.key) ?? false;
  }
}
