import { type Part, partsOf } from "./parts.ts";

const footing = partsOf("IfcFooting", "STRIP_FOOTING", "Concrete");
const column = partsOf("IfcColumn", "COLUMN", "Steel");
const beam = partsOf("IfcBeam", "BEAM", "Steel");

/** Footings, a frame across the middle of the ground floor, and a post on it that carries the ridge. */
export const STRUCTURE: Part[] = [
  footing("South footing", 0, [-0.15, -0.15, -0.7], [12.3, 0.6, 0.5]),
  footing("North footing", 0, [-0.15, 7.55, -0.7], [12.3, 0.6, 0.5]),
  footing("West footing", 0, [-0.15, 0.45, -0.7], [0.6, 7.1, 0.5]),
  footing("Middle footing", 0, [7.4, 0.45, -0.7], [0.6, 7.1, 0.5]),
  footing("East footing", 0, [11.55, 0.45, -0.7], [0.6, 7.1, 0.5]),
  column("Column C1", 0, [7.6, 0.3, 0], [0.2, 0.2, 2.5]),
  column("Column C2", 0, [7.6, 4.2, 0], [0.2, 0.2, 2.5]),
  column("Column C3", 0, [7.6, 4.5, 0], [0.2, 0.2, 2.5]),
  column("Column C4", 0, [7.6, 7.5, 0], [0.2, 0.2, 2.5]),
  beam("Beam B1", 0, [7.6, 0.3, 2.5], [0.2, 4.1, 0.3]),
  beam("Beam B2", 0, [7.6, 4.5, 2.5], [0.2, 3.2, 0.3]),
  column("Column C5", 1, [7.6, 3.9, 0], [0.2, 0.2, 5]),
  beam("Ridge beam", 1, [0.3, 3.9, 5], [11.4, 0.2, 0.3]),
];
