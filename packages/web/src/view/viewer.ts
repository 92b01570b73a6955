import { computed, effect, signal, untracked } from "@preact/signals";
import { theme } from "../app/theme.ts";
import { toast } from "../ui/toast.tsx";
import type { Workspace } from "../workspace/workspace.ts";
import type { Body } from "./chunk.ts";
import { Loader } from "./loader.ts";
import { Look } from "./materials.ts";
import { lineOf, paint } from "./painter.ts";
import { NO_CEILING, Stage } from "./stage.ts";
import { t } from "./texts.ts";

/** A plan is cut this far above its floor, in metres. */
const CUT_HEIGHT = 1.2;

/** What the user can do in the 3D view. This file and all that it imports load after the rest of the page. */
export class Viewer {
  readonly stage: Stage;
  readonly loader: Loader;
  readonly spaces = signal(false);
  readonly openings = signal(false);
  /** The storey that the model is cut at. */
  readonly section = signal<string | undefined>(undefined);
  private readonly stops: (() => void)[];

  constructor(
    private readonly workspace: Workspace,
    canvas: HTMLCanvasElement,
    context: WebGL2RenderingContext,
  ) {
    const stage = new Stage(canvas, context);
    const loader = new Loader(workspace, stage);
    this.stage = stage;
    this.loader = loader;
    const inputs = computed(() => [loader.version.value, workspace.outline.version.value, theme.value]);
    let framed = false;
    this.stops = [
      effect(() => {
        inputs.value;
        const storey = loader.storeys.value.find(({ key }) => key === this.section.value);
        const ceiling = storey ? storey.height + CUT_HEIGHT : NO_CEILING;
        paint(workspace, stage, { spaces: this.spaces.value, openings: this.openings.value, ceiling });
      }),
      loader.progress.subscribe((progress) => {
        stage.arriving = progress !== undefined;
      }),
      loader.version.subscribe(() => {
        // The camera follows the model as it arrives, and then stays put through others' edits.
        if (!stage.steered && (!framed || loader.progress.peek() !== undefined)) framed = this.fit();
        const { undrawable } = stage.model;
        const known = workspace.undrawable.peek();
        if (known.size === undrawable.size && [...known].every((key) => undrawable.has(key))) return;
        workspace.undrawable.value = new Set(undrawable);
      }),
      effect(() => {
        const key = workspace.revealed.value?.key;
        if (key !== undefined && untracked(() => this.fit([key]))) stage.steered = true;
      }),
    ];
  }

  /** Frames some entities with all that is in them, or else all that is shown. */
  fit(keys: readonly string[] = []): boolean {
    const { stage } = this;
    if (keys.length === 0) {
      const ceiling = stage.setting.ceiling.value;
      const fitShown = (site: boolean): boolean =>
        stage.fit(
          ({ bits, box, product }) =>
            (bits & Look.drawn) !== 0 && box.min.y < ceiling && (site || product.type !== "IfcSite"),
        );
      // Terrain can be many times the size of the building.
      return fitShown(false) || fitShown(true);
    }
    return stage.fit(this.within(keys));
  }

  /** Looks straight down, with the model's Y axis up the screen. Under a section that is the storey's plan. */
  lookDown(): void {
    this.stage.lookDown();
    this.fit();
  }

  fitSelection(): void {
    if (!this.fit(this.workspace.selection.value)) this.fit();
  }

  /** With `toggle`, adds to the selection or takes out of it. */
  pick(x: number, y: number, toggle: boolean): void {
    const { workspace } = this;
    const key = this.stage.pick(x, y);
    const selection = workspace.selection.value;
    if (!toggle) workspace.select(key === undefined ? [] : [key]);
    else if (key === undefined) return;
    else workspace.select(selection.includes(key) ? selection.filter((other) => other !== key) : [...selection, key]);
  }

  hide(): void {
    const { hidden, selection, outline } = this.workspace;
    hidden.value = new Set([...hidden.value, ...outline.index.withContents(selection.value)]);
    this.workspace.select([]);
  }

  isolate(): void {
    const { isolated, selection } = this.workspace;
    if (this.stage.bodies().some(this.within(selection.value))) {
      isolated.value = new Set(selection.value);
    } else if (selection.value.length > 0) toast(t("nothingToIsolate"));
  }

  showAll(): void {
    this.workspace.hidden.value = new Set();
    this.workspace.isolated.value = undefined;
  }

  close(): void {
    for (const stop of this.stops) stop();
    this.loader.close();
    this.stage.close();
  }

  /** Tells the bodies of some entities, and of all that they hold or group. */
  private within(keys: readonly string[]): (body: Body) => boolean {
    const wanted = this.workspace.outline.index.withMembers(keys);
    return ({ product }) => lineOf(this.workspace, product.key).some((key) => wanted.has(key));
  }
}
