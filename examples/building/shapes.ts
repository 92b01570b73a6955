import { DERIVED, Int, type Ref } from "#formats";
import { type Draft, item, type Point, unset } from "./draft.ts";

/** Each material's category, colour and transparency. */
const MATERIALS = {
  Brick: ["brick", [0.72, 0.42, 0.32], 0],
  Plasterboard: ["gypsum", [0.93, 0.91, 0.86], 0],
  Concrete: ["concrete", [0.7, 0.7, 0.68], 0],
  Slate: ["stone", [0.24, 0.27, 0.31], 0],
  Oak: ["wood", [0.6, 0.43, 0.24], 0],
  Aluminium: ["aluminium", [0.95, 0.95, 0.95], 0],
  Steel: ["steel", [0.25, 0.42, 0.68], 0],
  "Galvanised steel": ["steel", [0.35, 0.7, 0.62], 0],
  Copper: ["copper", [0.8, 0.45, 0.2], 0],
  Glass: ["glass", [0.55, 0.75, 0.88], 0.55],
} as const;
export type Material = keyof typeof MATERIALS;

/** Geometry, with the colours of its materials. Lengths are in metres. */
export class Shapes {
  readonly context: Ref;
  private readonly bodyContext: Ref;
  private readonly axisContext: Ref;

  constructor(private readonly draft: Draft) {
    this.context = draft.add("IfcGeometricRepresentationContext", null, "Model", new Int(3), 1e-5, draft.axes(), null);
    const inherited = [DERIVED, DERIVED, DERIVED, DERIVED, this.context, null];
    const sub = (name: string, view: string): Ref =>
      draft.add("IfcGeometricRepresentationSubContext", name, "Model", ...inherited, item(view), null);
    this.bodyContext = sub("Body", "MODEL_VIEW");
    this.axisContext = sub("Axis", "GRAPH_VIEW");
  }

  material(name: Material): Ref {
    return this.draft.shared("IfcMaterial", name, null, MATERIALS[name][0]);
  }

  box([x, y, z]: Point, [width, depth, height]: Point, material?: Material): Ref {
    const outline = [
      [0, 0],
      [width, 0],
      [width, depth],
      [0, depth],
    ];
    return this.extrude(outline, this.draft.axes([x, y, z]), height, material);
  }

  /** An outline in y and z, swept along x. */
  prism(outline: Point[], fromX: number, length: number, material: Material): Ref {
    return this.extrude(outline, this.draft.axes([fromX, 0, 0], [1, 0, 0], [0, 1, 0]), length, material);
  }

  body(solids: Ref[]): Ref {
    return this.draft.add("IfcShapeRepresentation", this.bodyContext, "Body", "SweptSolid", solids);
  }

  axis(length: number): Ref {
    const line = this.draft.add("IfcPolyline", [this.draft.point([0, 0]), this.draft.point([length, 0])]);
    return this.draft.add("IfcShapeRepresentation", this.axisContext, "Axis", "Curve2D", [line]);
  }

  mapped(map: Ref): Ref {
    const origin = this.draft.point([0, 0, 0]);
    const identity = this.draft.shared("IfcCartesianTransformationOperator3D", null, null, origin, null, null);
    const copy = this.draft.add("IfcMappedItem", map, identity);
    return this.draft.add("IfcShapeRepresentation", this.bodyContext, "Body", "MappedRepresentation", [copy]);
  }

  product(...representations: Ref[]): Ref {
    return this.draft.add("IfcProductDefinitionShape", null, null, representations);
  }

  private extrude(outline: Point[], position: Ref, depth: number, material?: Material): Ref {
    const { draft } = this;
    const corners = outline.map((corner) => draft.point(corner));
    const curve = draft.shared("IfcPolyline", [...corners, corners[0]]);
    const profile = draft.shared("IfcArbitraryClosedProfileDef", item("AREA"), null, curve);
    const solid = draft.add("IfcExtrudedAreaSolid", profile, position, draft.direction([0, 0, 1]), +depth.toFixed(6));
    if (material) draft.add("IfcStyledItem", solid, [this.style(material)], null);
    return solid;
  }

  private style(material: Material): Ref {
    const [, rgb, transparency] = MATERIALS[material];
    const colour = this.draft.shared("IfcColourRgb", null, ...rgb);
    const look = this.draft.shared("IfcSurfaceStyleRendering", colour, transparency, ...unset(6), item("NOTDEFINED"));
    return this.draft.shared("IfcSurfaceStyle", material, item("BOTH"), [look]);
  }
}
