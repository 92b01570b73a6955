import type { Ref } from "#formats";
import { type Draft, item, unset } from "./draft.ts";
import type { Shapes } from "./shapes.ts";

/** The project, site and building that every discipline's file starts with. `base` is the building's placement. */
export function addSite(draft: Draft, shapes: Shapes): { building: Ref; base: Ref } {
  const units = draft.add("IfcUnitAssignment", [
    draft.unit("LENGTHUNIT", "METRE"),
    draft.unit("AREAUNIT", "SQUARE_METRE"),
    draft.unit("VOLUMEUNIT", "CUBIC_METRE"),
    draft.unit("PLANEANGLEUNIT", "RADIAN"),
  ]);
  const project = draft.rooted("IfcProject", "Example project", ...unset(3), [shapes.context], units);
  const ground = draft.placement(null);
  const site = draft.rooted("IfcSite", "Example site", null, ground, null, null, item("ELEMENT"), ...unset(5));
  const base = draft.placement(ground);
  const building = draft.rooted("IfcBuilding", "Example house", null, base, null, null, item("ELEMENT"), ...unset(3));
  draft.relate("IfcRelAggregates", project, [site]);
  draft.relate("IfcRelAggregates", site, [building]);
  return { building, base };
}
