import { type Draft, item, type Point } from "./draft.ts";
import { STOREY_HEIGHT, STOREYS } from "./plan.ts";
import { type Material, Shapes } from "./shapes.ts";
import { addSite } from "./site.ts";

/** An element in the shape of a box. Its corner is measured from its storey. */
export interface Part {
  type: string;
  /** Its PredefinedType. */
  kind: string;
  name: string;
  material: Material;
  level: number;
  corner: Point;
  size: Point;
}

/** An engineer's model: the house's storeys, with these parts in them. */
export function drawParts(draft: Draft, parts: readonly Part[]): Draft {
  const shapes = new Shapes(draft);
  const { building, base } = addSite(draft, shapes);
  const storeys = STOREYS.map((plan, level) => {
    const elevation = level * STOREY_HEIGHT;
    const place = draft.placement(base, [0, 0, elevation]);
    const storey = draft.rooted("IfcBuildingStorey", plan.name, null, place, null, null, item("ELEMENT"), elevation);
    const elements = parts
      .filter((part) => part.level === level)
      .map(({ type, kind, name, material, corner, size }) => {
        const shape = shapes.product(shapes.body([shapes.box([0, 0, 0], size, material)]));
        const element = draft.rooted(type, name, null, draft.placement(place, corner), shape, null, item(kind));
        draft.relate("IfcRelAssociatesMaterial", [element], shapes.material(material));
        return element;
      });
    draft.relate("IfcRelContainedInSpatialStructure", elements, storey);
    return storey;
  });
  draft.relate("IfcRelAggregates", building, storeys);
  return draft;
}

/** Makes parts of one class and material. */
export function partsOf(type: string, kind: string, material: Material) {
  return (name: string, level: number, corner: Point, size: Point): Part => ({
    type,
    kind,
    name,
    material,
    level,
    corner,
    size,
  });
}
