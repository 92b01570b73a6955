import { a, draw } from "../models/sketch.ts";

const context = ({ at = [0, 0, 0], x = [1, 0, 0], Precision = 1e-5 } = {}) =>
  a("IfcGeometricRepresentationContext", {
    Precision,
    WorldCoordinateSystem: a("IfcAxis2Placement3D", {
      Location: a("IfcCartesianPoint", { Coordinates: at }),
      Axis: a("IfcDirection", { DirectionRatios: [0, 0, 1] }),
      RefDirection: a("IfcDirection", { DirectionRatios: x }),
    }),
  });

const ONE_PROJECT = "IfcSingleProjectInstance";
const SAME_WCS = "IfcRepresentationContextSameWCS";

/** A global rule judges a whole file, so each case is one. */
export const globalCases = (schemaName: string) =>
  [
    ["one project and like contexts", [context(), context({ x: [2, 0, 0] }), a("IfcProject")], []],
    [
      "two projects and a turned context",
      [context(), context({ x: [0, 1, 0] }), a("IfcProject"), a("IfcProject")],
      [SAME_WCS, ONE_PROJECT],
    ],
    ["a coarser context", [context(), context({ Precision: 1e-3 })], [SAME_WCS]],
    ["a moved context", [context(), context({ at: [1, 0, 0] })], schemaName.startsWith("IFC4X3") ? [SAME_WCS] : []],
  ].map(([name, sketches, broken]) => ({ name, bytes: draw(schemaName, sketches).bytes, broken }));
