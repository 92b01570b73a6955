import { a } from "../support/sketch.ts";

const point = (...Coordinates) => a("IfcCartesianPoint", { Coordinates });

export const cases = [
  {
    labels: ["IfcAxis2Placement3D.WR1", "IfcAxis2Placement3D.LocationIs3D"],
    breaks: () => a("IfcAxis2Placement3D", { Location: point(0, 0) }),
    holds: () => a("IfcAxis2Placement3D", { Location: point(0, 0, 0) }),
  },
];
