import { type Ref, Typed } from "#formats";
import { type Draft, item, unset } from "./draft.ts";
import { FILLING_TYPES, type Filling, type FillingType, WALL_TYPES, type WallPlan, type WallType } from "./plan.ts";
import type { Shapes } from "./shapes.ts";

const FRAME = 0.07;
const FRAME_DEPTH = 0.1;

/** A type, what its occurrences take from it (layers or a shape), and those occurrences. */
interface TypeInUse {
  type: Ref;
  shared: Ref;
  occurrences: Ref[];
}

/** Walls with their openings, doors and windows, and the types of all these. */
export class Walls {
  private readonly types = new Map<string, TypeInUse>();
  private readonly counts = { Door: 0, Window: 0 };

  constructor(
    private readonly draft: Draft,
    private readonly shapes: Shapes,
  ) {}

  /** The wall and what fills its openings. */
  add(plan: WallPlan, storeyPlacement: Ref, height: number): Ref[] {
    const { draft, shapes } = this;
    const { thickness, material, external } = WALL_TYPES[plan.type];
    const [dx, dy] = [plan.to[0] - plan.from[0], plan.to[1] - plan.from[1]];
    const length = Math.hypot(dx, dy);
    const placement = draft.placement(storeyPlacement, [...plan.from, 0], [dx / length, dy / length, 0]);
    const body = shapes.body([shapes.box([0, 0, 0], [length, thickness, height], material)]);
    const wall = draft.rooted(
      "IfcWall",
      plan.name,
      null,
      placement,
      shapes.product(shapes.axis(length), body),
      null,
      null,
    );

    const { shared: layers, occurrences } = this.types.get(plan.type) ?? this.wallType(plan.type);
    occurrences.push(wall);
    const usage = draft.add("IfcMaterialLayerSetUsage", layers, item("AXIS2"), item("POSITIVE"), 0, null);
    draft.relate("IfcRelAssociatesMaterial", [wall], usage);
    draft.properties(wall, "Pset_WallCommon", {
      IsExternal: external,
      LoadBearing: external,
      FireRating: new Typed("IFCLABEL", external ? "REI 90" : "EI 30"),
    });
    const holes = plan.fillings.reduce(
      (area, [type]) => area + FILLING_TYPES[type].width * FILLING_TYPES[type].height,
      0,
    );
    draft.quantities(wall, "Qto_WallBaseQuantities", {
      Length: length,
      Width: thickness,
      Height: height,
      NetSideArea: length * height - holes,
      NetVolume: (length * height - holes) * thickness,
    });
    return [wall, ...plan.fillings.map((filling) => this.fill(wall, placement, plan.type, filling))];
  }

  assignTypes(): void {
    for (const { type, occurrences } of this.types.values())
      this.draft.relate("IfcRelDefinesByType", occurrences, type);
  }

  private fill(wall: Ref, wallPlacement: Ref, wallType: WallType, [typeName, offset]: Filling): Ref {
    const { draft, shapes } = this;
    const { thickness, external } = WALL_TYPES[wallType];
    const { kind, width, height, sill } = FILLING_TYPES[typeName];
    const name = `${kind} ${++this.counts[kind]}`;
    const place = draft.placement(wallPlacement, [offset, 0, sill]);
    const hole = shapes.product(shapes.body([shapes.box([0, -0.05, 0], [width, thickness + 0.1, height])]));
    const opening = draft.rooted("IfcOpeningElement", `${name} opening`, null, place, hole, null, item("OPENING"));
    draft.relate("IfcRelVoidsElement", wall, opening);

    const { shared: map, occurrences } = this.types.get(typeName) ?? this.fillingType(typeName);
    const placement = draft.placement(place, [0, (thickness - FRAME_DEPTH) / 2, 0]);
    const shape = shapes.product(shapes.mapped(map));
    const filling = draft.rooted(`Ifc${kind}`, name, null, placement, shape, null, height, width, ...unset(3));
    occurrences.push(filling);
    draft.relate("IfcRelFillsElement", opening, filling);
    draft.properties(filling, `Pset_${kind}Common`, { IsExternal: external });
    draft.quantities(filling, `Qto_${kind}BaseQuantities`, { Width: width, Height: height, Area: width * height });
    return filling;
  }

  private wallType(name: WallType): TypeInUse {
    const { draft, shapes } = this;
    const { thickness, material, external } = WALL_TYPES[name];
    const type = draft.rooted("IfcWallType", name, ...unset(5), item(external ? "SOLIDWALL" : "PARTITIONING"));
    const layer = draft.add("IfcMaterialLayer", shapes.material(material), thickness, ...unset(5));
    const layers = draft.add("IfcMaterialLayerSet", [layer], name, null);
    draft.relate("IfcRelAssociatesMaterial", [type], layers);
    return this.remember(name, type, layers);
  }

  private fillingType(name: FillingType): TypeInUse {
    const { draft, shapes } = this;
    const { kind, width, height } = FILLING_TYPES[name];
    const door = kind === "Door";
    const material = door ? "Oak" : "Aluminium";
    const inner = width - 2 * FRAME;
    const bottom = door ? 0 : FRAME;
    const solids = [
      shapes.box([0, 0, 0], [FRAME, FRAME_DEPTH, height], material),
      shapes.box([width - FRAME, 0, 0], [FRAME, FRAME_DEPTH, height], material),
      shapes.box([FRAME, 0, height - FRAME], [inner, FRAME_DEPTH, FRAME], material),
      shapes.box([FRAME, 0.03, bottom], [inner, 0.04, height - FRAME - bottom], door ? "Oak" : "Glass"),
      door
        ? shapes.box([width - 0.27, -0.02, 1.03], [0.14, 0.14, 0.03], "Aluminium")
        : shapes.box([FRAME, 0, 0], [inner, FRAME_DEPTH, FRAME], material),
    ];
    const map = draft.add("IfcRepresentationMap", draft.axes(), shapes.body(solids));
    const kinds = [item(kind.toUpperCase()), item(door ? "SINGLE_SWING_LEFT" : "SINGLE_PANEL")];
    const type = draft.rooted(`Ifc${kind}Type`, name, null, null, [map], null, null, ...kinds, null, null);
    draft.relate("IfcRelAssociatesMaterial", [type], shapes.material(material));
    return this.remember(name, type, map);
  }

  private remember(name: string, type: Ref, shared: Ref): TypeInUse {
    const inUse = { type, shared, occurrences: [] };
    this.types.set(name, inUse);
    return inUse;
  }
}
