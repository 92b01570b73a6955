import type { Camera, Component, View } from "#protocol";
import { ifcGuid } from "./guids.ts";
import { type BcfVersion, leaf, list, startTag, tag } from "./tags.ts";

type Vector = readonly number[];

export interface WrittenBitmap {
  readonly type: "png" | "jpg";
  readonly reference: string;
  readonly location: Vector;
  readonly normal: Vector;
  readonly up: Vector;
  readonly height: number;
}

/** In degrees. */
const FIELD_OF_VIEW = { "2.1": [45, 60], "3.0": [1, 179] };
const USUAL_ASPECT_RATIO = 4 / 3;

/** In pieces, since a view can name most of a model. */
export function* writeView(
  version: BcfVersion,
  guid: string,
  view: View,
  bitmaps: readonly WrittenBitmap[] = [],
): Iterable<string> {
  const { camera, lines = [], clippingPlanes = [] } = view;
  yield startTag("VisualizationInfo", { Guid: guid });
  yield* componentsOf(version, view);
  if (camera) yield cameraOf(version, camera);
  yield* each("Lines", lines, ({ start, end }) => tag("Line", {}, point("StartPoint", start), point("EndPoint", end)));
  yield* each("ClippingPlanes", clippingPlanes, ({ location, direction }) =>
    tag("ClippingPlane", {}, point("Location", location), point("Direction", direction)),
  );
  const placed = bitmaps.map((bitmap) => bitmapOf(version, bitmap));
  yield version === "2.1" ? placed.join("\n") : list("Bitmaps", placed);
  yield "</VisualizationInfo>";
}

function* each<Item>(name: string, items: readonly Item[], write: (item: Item) => string): Iterable<string> {
  if (items.length === 0) return;
  yield `<${name}>`;
  for (const item of items) yield write(item);
  yield `</${name}>`;
}

function* componentsOf(version: BcfVersion, { selection = [], visibility, colouring = [] }: View): Iterable<string> {
  const colours = colouring.filter(({ components }) => components.length > 0);
  if (selection.length === 0 && colours.length === 0 && !visibility) return;
  const hints = {
    SpacesVisible: visibility?.spaces,
    SpaceBoundariesVisible: visibility?.spaceBoundaries,
    OpeningsVisible: visibility?.openings,
  };
  const setup = Object.values(hints).some((hint) => hint !== undefined) ? tag("ViewSetupHints", hints) : "";
  yield "<Components>";
  if (version === "2.1") yield setup;
  yield* each("Selection", selection, componentOf);
  yield startTag("Visibility", { DefaultVisibility: visibility?.default ?? true });
  if (version === "3.0") yield setup;
  yield* each("Exceptions", visibility?.exceptions ?? [], componentOf);
  yield "</Visibility>";
  yield* each("Coloring", colours, ({ colour, components }) => {
    const items = components.map(componentOf);
    if (version === "2.1") return tag("Color", { Color: colour.toUpperCase() }, items);
    return tag("Color", { Color: colour }, list("Components", items));
  });
  yield "</Components>";
}

/** A GlobalId that the schema forbids is still of use as the tool's own id. */
function componentOf({ globalId, originatingSystem, authoringToolId }: Component): string {
  const IfcGuid = ifcGuid(globalId);
  const toolId = authoringToolId ?? (IfcGuid ? undefined : globalId);
  return tag("Component", { IfcGuid }, leaf("OriginatingSystem", originatingSystem), leaf("AuthoringToolId", toolId));
}

function cameraOf(version: BcfVersion, camera: Camera): string {
  const aim = [
    point("CameraViewPoint", camera.position),
    point("CameraDirection", camera.direction),
    point("CameraUpVector", camera.up),
  ];
  const ratio = version === "3.0" ? leaf("AspectRatio", camera.aspectRatio ?? USUAL_ASPECT_RATIO) : "";
  if (camera.kind === "orthogonal") {
    return tag("OrthogonalCamera", {}, aim, leaf("ViewToWorldScale", camera.height), ratio);
  }
  return tag("PerspectiveCamera", {}, aim, leaf("FieldOfView", allowedFieldOfView(version, camera.fieldOfView)), ratio);
}

function allowedFieldOfView(version: BcfVersion, degrees: number): number {
  const [least, most] = FIELD_OF_VIEW[version];
  return Math.min(Math.max(degrees, least), most);
}

function bitmapOf(version: BcfVersion, { type, reference, location, normal, up, height }: WrittenBitmap): string {
  return tag(
    "Bitmap",
    {},
    version === "2.1" ? leaf("Bitmap", type.toUpperCase()) : leaf("Format", type),
    leaf("Reference", reference),
    [point("Location", location), point("Normal", normal), point("Up", up), leaf("Height", height)],
  );
}

function point(name: string, [x, y, z]: Vector): string {
  return `<${name}>${leaf("X", x)}${leaf("Y", y)}${leaf("Z", z)}</${name}>`;
}
