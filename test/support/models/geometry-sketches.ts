import { a } from "./sketch.ts";

export const point = (...Coordinates) => a("IfcCartesianPoint", { Coordinates });
export const direction = (...DirectionRatios) => a("IfcDirection", { DirectionRatios });
export const origin = (dim) => point(...Array(dim).fill(0));
export const alongX = (dim) => direction(1, ...Array(dim - 1).fill(0));
export const frame = (dim) => a(`IfcAxis2Placement${dim}D`, { Location: origin(dim) });
export const polyline = (dim) => a("IfcPolyline", { Points: [origin(dim), point(...Array(dim).fill(1))] });
export const line = (dim) =>
  a("IfcLine", { Pnt: origin(dim), Dir: a("IfcVector", { Orientation: alongX(dim), Magnitude: 1 }) });
export const plane = (z = 0) => a("IfcPlane", { Position: a("IfcAxis2Placement3D", { Location: point(0, 0, z) }) });
export const onCurve = (values = {}) => a("IfcPointByDistanceExpression", { BasisCurve: polyline(3), ...values });

/**
 * A case in which the values that `vary` makes of `bad` break the rules, and those that it makes of `good` do not.
 * `labels` is `Class Label Label, Class Label`. An abstract class is drawn as the first of its concrete subtypes.
 */
export function varying(labels: string, vary, bad, good, more = {}) {
  const drawWith = (value) => (schema, owner) =>
    a([schema.findClass(owner), ...schema.classes].find((each) => !each.abstract && each.isA(owner)).name, vary(value));
  return {
    labels: labels.split(", ").flatMap((group) => {
      const [owner, ...names] = group.split(" ");
      return names.map((name) => `${owner}.${name}`);
    }),
    breaks: drawWith(bad),
    holds: drawWith(good),
    ...more,
  };
}
