import { type Part, partsOf } from "./parts.ts";

const duct = partsOf("IfcDuctSegment", "RIGIDSEGMENT", "Galvanised steel");
const grille = partsOf("IfcAirTerminal", "GRILLE", "Aluminium");
const fan = partsOf("IfcFan", "TUBEAXIAL", "Galvanised steel");
const radiator = partsOf("IfcSpaceHeater", "RADIATOR", "Aluminium");
const pipe = partsOf("IfcPipeSegment", "RIGIDSEGMENT", "Copper");

/** The undersides of a duct that runs through the ground floor's beams, and of one that passes below them. */
export const THROUGH_BEAMS = 2.55;
export const BELOW_BEAMS = 2.25;

function airRun(name: string, y: number, z: number): Part[] {
  return [
    duct(`${name} duct`, 0, [4.4, y, z], [6.9, 0.3, 0.2]),
    grille(`${name} grille`, 0, [4.6, y, z - 0.05], [0.5, 0.3, 0.05]),
    fan(`${name} fan`, 0, [11.3, y - 0.05, z - 0.04], [0.4, 0.4, 0.28]),
  ];
}

/** Ventilation and heating, with the kitchen's duct at the given height. */
export function services(kitchenDuct: number): Part[] {
  return [
    ...airRun("Kitchen extract", 6, kitchenDuct),
    ...airRun("Living room supply", 2.2, BELOW_BEAMS),
    radiator("Kitchen radiator", 0, [9.2, 7.58, 0.2], [1.2, 0.1, 0.6]),
    radiator("Bedroom radiator", 1, [9, 0.32, 0.2], [1.2, 0.1, 0.6]),
    radiator("Study radiator", 1, [9.2, 7.58, 0.2], [1.2, 0.1, 0.6]),
    pipe("Upper floor heating pipe", 1, [3.8, 7.61, 0.25], [5.4, 0.04, 0.04]),
  ];
}
