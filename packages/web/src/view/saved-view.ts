import { batch } from "@preact/signals";
import { dot } from "#measures";
import type { Component, View } from "#protocol";
import type { Workspace } from "../workspace/workspace.ts";
import { focus, type ModelElement, type Point } from "./focus.ts";
import { grouped } from "./grouped.ts";
import type { Viewer } from "./viewer.ts";

const GLOBAL_ID = /^[\w$]{22}$/;

const HEX_COLOUR = /^#([\da-f]{6})$/i;
/** For an element that is set apart in a colour of the theme. */
const MARK_COLOUR = "e5484d";

const hexOf = ({ colour = "" }: { readonly colour?: string }): string => HEX_COLOUR.exec(colour)?.[1] ?? MARK_COLOUR;
const pointOf = ([x, y, z]: readonly number[]): Point => [x, y, z];

/** An element without a GlobalId has no name in a saved view. */
const componentsOf = (elements: readonly { readonly key: string }[]): Component[] =>
  [...new Set(elements.map(({ key }) => key))].flatMap((key) => (GLOBAL_ID.test(key) ? { globalId: key } : []));

const keysIn = ({ outline }: Workspace, components: readonly Component[] = []): string[] =>
  components.flatMap(({ globalId }) => (globalId !== undefined && outline.get(globalId) ? globalId : []));

/** What the viewer shows now, with these elements as its selection. */
export function saveView(viewer: Viewer, selection: readonly ModelElement[]): View {
  const { stage } = viewer;
  const plane = stage.section;
  const isIsolating = viewer.models.peek().some(({ workspace }) => workspace?.isolated.peek());
  const bodies = viewer.models.peek().flatMap(({ loader }) => [...loader.current.bodies.values()]);
  const compared = new Set(viewer.models.peek().flatMap(({ loader }) => [...loader.compared.bodies.keys()]));
  const exceptions = bodies.filter(({ bits, element }) => {
    const isShown = bits !== 0 || compared.has(element.key);
    return isIsolating ? isShown : !isShown && element.kind === "element";
  });
  const coloured = grouped(focus.peek()?.elements ?? [], hexOf);
  return {
    camera: stage.saveCamera(),
    clippingPlanes: plane && [
      { location: plane.normal.toArray().map((part) => -plane.constant * part), direction: plane.normal.toArray() },
    ],
    selection: componentsOf(selection),
    visibility: {
      default: !isIsolating,
      exceptions: componentsOf(exceptions.map(({ element }) => element)),
      spaces: viewer.spaces.peek(),
      openings: viewer.openings.peek(),
    },
    colouring: coloured.map((elements) => ({ colour: hexOf(elements[0]), components: componentsOf(elements) })),
  };
}

/** What a saved view is about. It stands in where the view names nothing that is in the models, or has no camera. */
export interface ViewSubject {
  readonly elements: readonly ModelElement[];
  readonly point?: readonly number[];
}

/** Selects and hides as the view did. */
export function restoreElements(workspaces: readonly Workspace[], view: View, { elements }: ViewSubject): void {
  const { selection, visibility } = view;
  const isKnown = (components?: readonly Component[]): boolean =>
    workspaces.some((workspace) => keysIn(workspace, components).length > 0);
  const isIsolating = visibility?.default === false && isKnown(visibility.exceptions);
  const hasSelection = isKnown(selection);
  batch(() => {
    for (const workspace of workspaces) {
      const exceptions = new Set(keysIn(workspace, visibility?.exceptions));
      workspace.isolated.value = isIsolating ? exceptions : undefined;
      workspace.hidden.value = visibility?.default ? exceptions : new Set();
      const own = elements.flatMap(({ model, key }) =>
        model === workspace.model && workspace.outline.get(key) ? key : [],
      );
      workspace.select(hasSelection ? keysIn(workspace, selection) : own);
    }
  });
}

/** Cuts, colours and looks as the view did. Of several planes, the viewer takes the one that most faces the camera. */
export async function restoreScene(viewer: Viewer, view: View, { elements, point }: ViewSubject): Promise<void> {
  const { camera, clippingPlanes = [], visibility, colouring = [] } = view;
  const facing = (direction: readonly number[]): number =>
    dot(pointOf(direction), pointOf(camera?.direction ?? [0, 0, -1])) / Math.hypot(...direction);
  const plane = clippingPlanes.toSorted((a, b) => facing(a.direction) - facing(b.direction)).at(0);
  const models = viewer.models.peek();
  const modelOf = new Map(elements.map(({ model, key }) => [key, model]));
  const coloured = colouring.flatMap(({ colour, components }) =>
    components.flatMap(({ globalId: key = "" }) => {
      const model = modelOf.get(key) ?? models.find(({ workspace }) => workspace?.outline.get(key))?.model;
      // With eight digits, BCF puts the opacity first.
      return model === undefined ? [] : { model, key, colour: `#${colour.slice(-6)}` };
    }),
  );
  batch(() => {
    viewer.section.value = undefined;
    viewer.plane.value = plane && { point: pointOf(plane.location), normal: pointOf(plane.direction) };
    viewer.spaces.value = visibility?.spaces ?? false;
    viewer.openings.value = visibility?.openings ?? false;
    for (const { look } of models) if (look.peek().hidden) look.value = { ...look.peek(), hidden: false };
    focus.value = coloured.length > 0 ? { elements: coloured, keepsCamera: true } : undefined;
  });
  // The end of a storey's plan moves the camera when the toolbar is next drawn.
  await new Promise(requestAnimationFrame);
  if (camera) viewer.stage.restoreCamera(camera, point && pointOf(point));
  else if (viewer.frame(elements)) viewer.stage.steered = true;
}
