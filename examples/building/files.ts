import { Draft } from "./draft.ts";
import { drawHouse } from "./house.ts";
import { drawParts } from "./parts.ts";
import { STOREYS, STOREYS_OF_WEEK_2 } from "./plan.ts";
import { BELOW_BEAMS, services, THROUGH_BEAMS } from "./services.ts";
import { STRUCTURE } from "./structure.ts";

/** The example project's IFC files, each of which is in examples/ under its `file`. */
export function exampleFiles(): Draft[] {
  const house = drawHouse(new Draft("building.ifc"), STOREYS);
  const ducts = drawParts(new Draft("services.ifc"), services(THROUGH_BEAMS));
  return [
    house,
    drawHouse(new Draft("building-week-2.ifc", house), STOREYS_OF_WEEK_2),
    drawParts(new Draft("structure.ifc"), STRUCTURE),
    ducts,
    drawParts(new Draft("services-lowered.ifc", ducts), services(BELOW_BEAMS)),
  ];
}
