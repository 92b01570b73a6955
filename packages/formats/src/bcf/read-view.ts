import { say } from "#messages/exchange-files";
import { type Camera, type Component, type View, view as viewSchema } from "#protocol";
import { eachInSteps, type Steps } from "../steps.ts";
import { quoted } from "../xml/read-fault.ts";
import type { BcfElement } from "./element.ts";
import type { WrittenBitmap } from "./write-view.ts";

/** Reads the `VisualizationInfo` of either version. */
export function* readView(root: BcfElement): Steps<View> {
  const components = root.child("Components");
  const visibility = components?.child("Visibility");
  const hints = visibility?.child("ViewSetupHints") ?? components?.child("ViewSetupHints");
  const colouring: View["colouring"] = [];
  for (const colour of components?.items("Coloring", "Color") ?? []) {
    colouring.push({ colour: colourOf(colour), components: yield* componentsIn(colour, "Components") });
  }
  const view: View = {
    camera: cameraOf(root),
    clippingPlanes: ifAny(
      root
        .items("ClippingPlanes", "ClippingPlane")
        .map((plane) => ({ location: vector(plane, "Location"), direction: vector(plane, "Direction") })),
    ),
    selection: ifAny(yield* componentsIn(components, "Selection")),
    visibility: (visibility ?? hints) && {
      default: visibility ? (visibility.flag("DefaultVisibility") ?? false) : true,
      exceptions: yield* componentsIn(visibility, "Exceptions"),
      spaces: hints?.flag("SpacesVisible"),
      spaceBoundaries: hints?.flag("SpaceBoundariesVisible"),
      openings: hints?.flag("OpeningsVisible"),
    },
    colouring: ifAny(colouring),
    lines: ifAny(
      root.items("Lines", "Line").map((line) => ({ start: vector(line, "StartPoint"), end: vector(line, "EndPoint") })),
    ),
  };
  const [fault] = viewSchema.safeParse(view).error?.issues ?? [];
  return fault ? root.refuse(say("viewNotStored", { path: fault.path.join("."), Cause: fault.message })) : view;
}

export function readBitmaps(root: BcfElement): WrittenBitmap[] {
  return root.items("Bitmaps", "Bitmap").map((bitmap) => ({
    type: /^png$/i.test(bitmap.text("Format") ?? bitmap.text("Bitmap") ?? "png") ? "png" : "jpg",
    reference: bitmap.text("Reference") ?? bitmap.refuse("<Bitmap> needs a <Reference>"),
    location: vector(bitmap, "Location"),
    normal: vector(bitmap, "Normal"),
    up: vector(bitmap, "Up"),
    height: bitmap.required("Height").number(),
  }));
}

const ifAny = <Item>(items: Item[]): Item[] | undefined => (items.length > 0 ? items : undefined);

function* componentsIn(parent: BcfElement | undefined, list: string): Steps<Component[]> {
  const components: Component[] = [];
  yield* eachInSteps(parent?.items(list, "Component") ?? [], (component) => {
    components.push({
      globalId: component.attribute("IfcGuid"),
      originatingSystem: component.text("OriginatingSystem"),
      authoringToolId: component.text("AuthoringToolId"),
    });
  });
  return components;
}

function colourOf(element: BcfElement): string {
  const text = element.attribute("Color") ?? "";
  const digits = /^#?((?:[\da-f]{2}){3,4})$/i.exec(text)?.[1];
  return digits ?? element.refuse(say("badColour", { text: quoted(text) }));
}

/** BCF 2.1 allows both kinds at once, and viewers then show the perspective. */
function cameraOf(root: BcfElement): Camera | undefined {
  const perspective = root.child("PerspectiveCamera");
  const camera = perspective ?? root.child("OrthogonalCamera");
  if (!camera) return undefined;
  const aim = {
    position: vector(camera, "CameraViewPoint"),
    direction: vector(camera, "CameraDirection"),
    up: vector(camera, "CameraUpVector"),
    aspectRatio: camera.child("AspectRatio")?.number() || undefined,
  };
  return perspective
    ? { kind: "perspective", ...aim, fieldOfView: camera.required("FieldOfView").number() }
    : { kind: "orthogonal", ...aim, height: camera.required("ViewToWorldScale").number() };
}

function vector(parent: BcfElement, name: string): number[] {
  const element = parent.required(name);
  return ["X", "Y", "Z"].map((axis) => element.required(axis).number());
}
