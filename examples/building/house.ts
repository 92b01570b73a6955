import { type Ref, Typed } from "#formats";
import { type Draft, item, type Point } from "./draft.ts";
import { LENGTH, ROOF_RISE, SLAB, STOREY_HEIGHT, type StoreyPlan, WALL_TYPES, WIDTH } from "./plan.ts";
import { type Material, Shapes } from "./shapes.ts";
import { addSite } from "./site.ts";
import { Walls } from "./walls.ts";

const OUTER = WALL_TYPES["Brick wall 300"].thickness;
const STAIR = { x: OUTER, y: 2.4, width: 1, risers: 16, tread: 0.25 };
const EAVES = 0.5;

/** The architecture. */
export function drawHouse(draft: Draft, storeys: readonly StoreyPlan[]): Draft {
  new House(draft).draw(storeys);
  return draft;
}

class House {
  private readonly shapes: Shapes;
  private readonly walls: Walls;

  constructor(private readonly draft: Draft) {
    this.shapes = new Shapes(draft);
    this.walls = new Walls(draft, this.shapes);
  }

  draw(plans: readonly StoreyPlan[]): void {
    const { draft } = this;
    const { building, base } = addSite(draft, this.shapes);
    const storeys = plans.map((plan, level) => this.storey(plan, level, base));
    draft.relate("IfcRelAggregates", building, storeys);
    this.walls.assignTypes();
  }

  private storey(plan: StoreyPlan, level: number, base: Ref): Ref {
    const { draft } = this;
    const elevation = level * STOREY_HEIGHT;
    const place = draft.placement(base, [0, 0, elevation]);
    const storey = draft.rooted("IfcBuildingStorey", plan.name, null, place, null, null, item("ELEMENT"), elevation);
    draft.properties(storey, "Pset_BuildingStoreyCommon", { EntranceLevel: level === 0 });
    const clear = level === 0 ? STOREY_HEIGHT - SLAB : STOREY_HEIGHT;
    const elements = [
      ...plan.walls.flatMap((wall) =>
        this.walls.add(wall, place, WALL_TYPES[wall.type].external ? STOREY_HEIGHT : clear),
      ),
      this.floor(`${plan.name} slab`, place, level),
      ...(level === 0 ? [this.stair(place)] : [this.roof(place), ...this.gables(place)]),
    ];
    draft.relate("IfcRelContainedInSpatialStructure", elements, storey);
    const spaces = plan.spaces.map((space) => this.space(space, place, clear));
    draft.relate("IfcRelAggregates", storey, spaces);
    return storey;
  }

  private space({ name, use, corner, size }: StoreyPlan["spaces"][number], parent: Ref, height: number): Ref {
    const { draft, shapes } = this;
    const place = draft.placement(parent, [...corner, 0]);
    const shape = shapes.product(shapes.body([shapes.box([0, 0, 0], [...size, height])]));
    const space = draft.rooted("IfcSpace", name, null, place, shape, use, item("ELEMENT"), item("INTERNAL"), null);
    draft.properties(space, "Pset_SpaceCommon", { IsExternal: false, Reference: new Typed("IFCIDENTIFIER", use) });
    const area = size[0] * size[1];
    draft.quantities(space, "Qto_SpaceBaseQuantities", {
      Height: height,
      GrossFloorArea: area,
      GrossVolume: area * height,
    });
    return space;
  }

  private floor(name: string, parent: Ref, level: number): Ref {
    const { draft, shapes } = this;
    const inset = level === 0 ? 0 : OUTER;
    const [length, width] = [LENGTH - 2 * inset, WIDTH - 2 * inset];
    const place = draft.placement(parent);
    const solid = shapes.box([inset, inset, -SLAB], [length, width, SLAB], "Concrete");
    const slab = this.element("IfcSlab", name, place, solid, "Concrete", level === 0 ? "BASESLAB" : "FLOOR");
    draft.properties(slab, "Pset_SlabCommon", { IsExternal: level === 0, LoadBearing: true });
    draft.quantities(slab, "Qto_SlabBaseQuantities", { Width: SLAB, GrossArea: length * width });
    if (level > 0) {
      const well = shapes.box([STAIR.x, STAIR.y, -SLAB - 0.05], [STAIR.width, STAIR.risers * STAIR.tread, SLAB + 0.1]);
      const shape = shapes.product(shapes.body([well]));
      const at = draft.placement(place);
      const opening = draft.rooted("IfcOpeningElement", "Stairwell", null, at, shape, null, item("OPENING"));
      draft.relate("IfcRelVoidsElement", slab, opening);
    }
    return slab;
  }

  private stair(parent: Ref): Ref {
    const { risers, tread } = STAIR;
    const riser = STOREY_HEIGHT / risers;
    const steps = Array.from({ length: risers }, (_, step): Point[] => [
      [step * tread, (step + 1) * riser],
      [(step + 1) * tread, (step + 1) * riser],
    ]);
    const outline = [[0, 0], ...steps.flat(), [risers * tread, STOREY_HEIGHT - 2 * riser], [2 * tread, 0]];
    const solid = this.shapes.prism(outline.reverse(), 0, STAIR.width, "Oak");
    const place = this.draft.placement(parent, [STAIR.x, STAIR.y, 0]);
    return this.element("IfcStair", "Stair", place, solid, "Oak", "STRAIGHT_RUN_STAIR");
  }

  private roof(parent: Ref): Ref {
    const { draft } = this;
    const place = draft.placement(parent, [0, 0, STOREY_HEIGHT]);
    const roof = draft.rooted("IfcRoof", "Roof", null, place, null, null, item("GABLE_ROOF"));
    draft.properties(roof, "Pset_RoofCommon", { IsExternal: true });
    const drop = (EAVES * ROOF_RISE) / (WIDTH / 2);
    const outline = [
      [-EAVES, -drop],
      [WIDTH / 2, ROOF_RISE],
      [WIDTH / 2, ROOF_RISE + SLAB],
      [-EAVES, SLAB - drop],
    ];
    const pitch = (name: string, at: Ref): Ref =>
      this.element(
        "IfcSlab",
        name,
        at,
        this.shapes.prism(outline, -EAVES, LENGTH + 2 * EAVES, "Slate"),
        "Slate",
        "ROOF",
      );
    draft.relate("IfcRelAggregates", roof, [
      pitch("South pitch", draft.placement(place)),
      pitch("North pitch", draft.placement(place, [LENGTH, WIDTH, 0], [-1, 0, 0])),
    ]);
    return roof;
  }

  private gables(parent: Ref): Ref[] {
    const outline = [
      [0, 0],
      [WIDTH, 0],
      [WIDTH / 2, ROOF_RISE],
    ];
    return Object.entries({ "West gable": 0, "East gable": LENGTH - OUTER }).map(([name, x]) => {
      const place = this.draft.placement(parent, [x, 0, STOREY_HEIGHT]);
      const solid = this.shapes.prism(outline, 0, OUTER, "Brick");
      const gable = this.element("IfcWall", name, place, solid, "Brick", "SOLIDWALL");
      this.draft.properties(gable, "Pset_WallCommon", { IsExternal: true, LoadBearing: true });
      return gable;
    });
  }

  private element(type: string, name: string, place: Ref, solid: Ref, material: Material, kind: string): Ref {
    const { draft, shapes } = this;
    const element = draft.rooted(type, name, null, place, shapes.product(shapes.body([solid])), null, item(kind));
    draft.relate("IfcRelAssociatesMaterial", [element], shapes.material(material));
    return element;
  }
}
