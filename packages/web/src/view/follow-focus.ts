import { effect, type ReadonlySignal, untracked } from "@preact/signals";
import { Box3, MathUtils, Vector3 } from "three";
import type { DrawnModel } from "./drawn-model.ts";
import { type Focus, focus, type ModelElement } from "./focus.ts";
import type { ModelSource } from "./loader.ts";
import { sizeOf } from "./solids.ts";
import type { Stage } from "./stage.ts";

/** How much is framed around a spot, in metres. A whole slab would leave the pipe through it too small to see. */
const SPOT_WIDTH = { least: 2, most: 6 };

interface FocusedView {
  readonly stage: Stage;
  readonly models: ReadonlySignal<readonly DrawnModel[]>;
  readonly busy: ReadonlySignal<boolean>;
  add(source: ModelSource): DrawnModel;
  remove(model: string): void;
  frame(elements: readonly ModelElement[]): boolean;
}

/** Loads the models that the focus needs, and frames it once they are there. Returns the way to stop. */
export function followFocus(viewer: FocusedView): () => void {
  const guests = new Set<DrawnModel>();
  let framed: string | undefined;
  const stops = [
    effect(() => {
      const wanted = new Set(focus.value?.elements.map(({ model }) => model));
      untracked(() => {
        const present = viewer.models.value;
        for (const guest of guests) {
          if (!present.includes(guest)) guests.delete(guest);
          else if (wanted.has(guest.model)) guest.loader.catchUp();
          else viewer.remove(guest.model);
        }
        for (const model of wanted)
          if (!present.some((drawn) => drawn.model === model)) guests.add(viewer.add({ model }));
      });
    }),
    effect(() => {
      const focused = focus.value;
      if (focused?.keepsCamera) {
        framed = undefined;
        return;
      }
      const name = JSON.stringify(focused?.elements.map(({ model, key }) => [model, key]));
      if (name === framed || (focused && viewer.busy.value)) return;
      framed = name;
      if (focused && untracked(() => frame(viewer, focused))) viewer.stage.steered = true;
    }),
  ];
  return () => {
    for (const stop of stops) stop();
  };
}

function frame(viewer: FocusedView, { elements, point }: Focus): boolean {
  if (!point) return viewer.frame(elements);
  const sizes = elements.flatMap(({ model, key }) => {
    const body = viewer.models.value.find((drawn) => drawn.model === model)?.loader.current.bodies.get(key);
    return body ? sizeOf(body.box) : [];
  });
  const width = MathUtils.clamp(Math.min(...sizes), SPOT_WIDTH.least, SPOT_WIDTH.most);
  return viewer.stage.fitBoxes([
    new Box3().setFromCenterAndSize(new Vector3(...point), new Vector3().setScalar(width)),
  ]);
}
