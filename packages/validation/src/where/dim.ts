import type { Node } from "../engine/node.ts";
import type { Derived } from "../engine/rule.ts";

/** The first entry whose class fits gives the dimension: a number, or the attribute whose first target has it. */
const SOURCES: readonly (readonly [
  className: string,
  source: number | string | ((self: Node) => number | undefined),
])[] = [
  ["IfcCartesianPoint", (self) => self.count("Coordinates")],
  ["IfcDirection", (self) => self.count("DirectionRatios")],
  ["IfcVector", "Orientation"],
  ["IfcPlacement", "Location"],
  ["IfcCartesianTransformationOperator", "LocalOrigin"],
];

/** The number of coordinates of a geometric item: the schemas' derived attribute Dim. */
export const DIM: Derived<number> = {
  name: "Dim",
  on: SOURCES.map(([className]) => className),
  reads: () => SOURCES.flatMap(([, source]) => (typeof source === "string" ? [[source, DIM] as const] : [])),
  compute(self) {
    const source = SOURCES.find(([className]) => self.is(className))?.[1];
    if (typeof source === "string") return self.one(source)?.derive(DIM);
    return typeof source === "function" ? source(self) : source;
  },
};
