// The parts of a path that read an element's placement and shape.
import { cross, dot } from "#measures";
import { type Found, Scalar, textIn } from "./found.ts";
import type { Lookups } from "./lookups.ts";
import { findProperty } from "./properties.ts";
import { follow, materialOf, materialsIn } from "./related.ts";

type Vector = readonly number[];

const normalized = (a: Vector): Vector => a.map((part) => part / (Math.hypot(...a) || 1));
const numberIn = (found: Found | undefined): number =>
  found instanceof Scalar && typeof found.value === "number" ? found.value : 0;

/** The origin and the three axes of an IfcAxis2Placement. */
function frameOf(lookups: Lookups, placement: number): { origin: Vector; axes: Vector[] } {
  const vector = (name: string, list: string, fallback: Vector): Vector => {
    const [id] = follow(lookups, placement, name);
    const parts = id === undefined ? null : lookups.attribute(id, list);
    return Array.isArray(parts) ? [0, 1, 2].map((at) => numberIn(parts[at])) : fallback;
  };
  const z = normalized(vector("Axis", "DirectionRatios", [0, 0, 1]));
  const y = normalized(
    cross(z, vector("RefDirection", "DirectionRatios", Math.abs(z[0]) === 1 ? [0, 1, 0] : [1, 0, 0])),
  );
  return { origin: vector("Location", "Coordinates", [0, 0, 0]), axes: [cross(y, z), y, z] };
}

/** Undefined without a placement, and for one on a grid or along an alignment that gives no position. */
function positionOf(lookups: Lookups, id: number): Vector | undefined {
  const placements = new Set(follow(lookups, id, "ObjectPlacement"));
  let point: Vector = [0, 0, 0];
  for (const placement of placements) {
    const isLocal = lookups.isA(placement, "IfcLocalPlacement");
    const [relative] = follow(lookups, placement, isLocal ? "RelativePlacement" : "CartesianPosition");
    if (relative === undefined) return undefined;
    const { origin, axes } = frameOf(lookups, relative);
    const [x, y, z] = point;
    point = origin.map((part, at) => part + x * axes[0][at] + y * axes[1][at] + z * axes[2][at]);
    for (const parent of follow(lookups, placement, "PlacementRelTo")) placements.add(parent);
  }
  return placements.size > 0 ? point : undefined;
}

export function coordinateOf(lookups: Lookups, id: number, axis: number): Found {
  const point = positionOf(lookups, id);
  return point ? new Scalar(point[axis] + 0, "IfcLengthMeasure") : null;
}

/** In the map's unit. In a model that is not placed on a map, it is the plain coordinate. */
export function mapCoordinateOf(lookups: Lookups, id: number, axis: number): Found {
  const [operation] = lookups.idsOf("IfcCoordinateOperation");
  const [project] = lookups.idsOf("IfcProject");
  const read = (name: string): Found | undefined => {
    if (operation !== undefined) return lookups.attribute(operation, name);
    return project === undefined ? null : findProperty(lookups, project, "ePSet_MapConversion", name)?.property.found;
  };
  const east = read("Eastings") ?? read("FirstCoordinate");
  if (!east) return coordinateOf(lookups, id, axis);
  const point = positionOf(lookups, id);
  if (!point) return null;
  const [x, y, z] = inWorld(lookups, point).map(
    (part, at) => part * (numberIn(read("Scale")) || 1) * (numberIn(read(`Factor${"XYZ"[at]}`)) || 1),
  );
  const angle = Math.atan2(numberIn(read("XAxisOrdinate")), numberIn(read("XAxisAbscissa")));
  const onMap = [
    numberIn(east) + x * Math.cos(angle) - y * Math.sin(angle),
    numberIn(read("Northings") ?? read("SecondCoordinate")) + x * Math.sin(angle) + y * Math.cos(angle),
    numberIn(read("OrthogonalHeight") ?? read("Height")) + z,
  ];
  return new Scalar(onMap[axis]);
}

function inWorld(lookups: Lookups, point: Vector): Vector {
  const [system] = lookups
    .idsOf("IfcGeometricRepresentationContext")
    .filter((context) => textIn(lookups.attribute(context, "ContextType")) === "Model")
    .flatMap((context) => follow(lookups, context, "WorldCoordinateSystem"));
  if (system === undefined) return point;
  const { origin, axes } = frameOf(lookups, system);
  const moved = point.map((part, at) => part - origin[at]);
  return axes.map((axis) => dot(axis, moved));
}

/** The items of an element's or a type's body, with those that they map and those that `operands` of theirs name. */
function bodyItems(lookups: Lookups, id: number, operands: string[]): number[] {
  const along = (ids: number[], ...names: string[]): number[] =>
    names.reduce((from, name) => from.flatMap((each) => follow(lookups, each, name)), ids);
  const body = along([id], "Representation", "Representations")
    .concat(along([id], "RepresentationMaps", "MappedRepresentation"))
    .filter((each) => textIn(lookups.attribute(each, "RepresentationIdentifier")) === "Body");
  const items = new Set(along(body.slice(0, 1), "Items"));
  for (const item of items) {
    const mapped = along([item], "MappingSource", "MappedRepresentation", "Items");
    for (const inner of mapped.concat(operands.flatMap((name) => along([item], name)))) items.add(inner);
  }
  return [...items];
}

export function profilesOf(lookups: Lookups, id: number): number[] {
  const material = materialOf(lookups, id);
  const profiles = material === undefined ? [] : follow(lookups, material, "MaterialProfiles");
  if (profiles.length > 0) return profiles.flatMap((each) => follow(lookups, each, "Profile"));
  return bodyItems(lookups, id, ["FirstOperand"])
    .filter((item) => lookups.isA(item, "IfcExtrudedAreaSolid"))
    .flatMap((item) => follow(lookups, item, "SweptArea"));
}

export function stylesOf(lookups: Lookups, id: number): number[] {
  const ofMaterials = ["HasRepresentation", "Representations", "Items"].reduce(
    (from, name) => from.flatMap((each) => follow(lookups, each, name)),
    materialsIn(lookups, materialOf(lookups, id)),
  );
  const ofBody = bodyItems(lookups, id, ["FirstOperand", "SecondOperand"]).flatMap((item) =>
    follow(lookups, item, "StyledByItem"),
  );
  return [...ofMaterials, ...ofBody]
    .flatMap((item) => follow(lookups, item, "Styles"))
    .flatMap((style) =>
      lookups.isA(style, "IfcPresentationStyleAssignment") ? follow(lookups, style, "Styles") : style,
    )
    .filter((style) => lookups.isA(style, "IfcSurfaceStyle"));
}
