import { say } from "#messages/shape-rules";
import type { SchemaName } from "#schema";
import type { Node } from "../../engine/node.ts";
import type { Breach, Derived, Verdict } from "../../engine/rule.ts";
import { DIM } from "../dim.ts";
import type { WhereRules } from "../where-rule.ts";

/** The items that a RepresentationType takes. */
interface Content {
  readonly classes: string[];
  readonly proviso?: { readonly wording: string; readonly holds: (item: Node) => boolean };
}
type Contents = Readonly<Record<string, Content>>;

const HAS_SURFACE: Derived<boolean> = {
  name: "HasSurface",
  on: ["IfcGeometricSet"],
  compute: (self) => self.all("Elements").some((element) => element.is("IfcSurface")),
};

const of = (...classes: string[]): Content => ({ classes });
const inDimension = (className: string, dim: number): Content => ({
  classes: [className],
  proviso: { wording: say("inDimension", { dim }), holds: (item) => item.derive(DIM) === dim },
});

const ANNOTATIONS = ["IfcPoint", "IfcCurve", "IfcGeometricCurveSet", "IfcAnnotationFillArea", "IfcTextLiteral"];
const SURFACE_MODELS = ["IfcShellBasedSurfaceModel", "IfcFaceBasedSurfaceModel"];

const IN_EVERY_SCHEMA: Contents = {
  Curve2D: inDimension("IfcCurve", 2),
  GeometricSet: of("IfcGeometricSet", "IfcPoint", "IfcCurve", "IfcSurface"),
  GeometricCurveSet: {
    classes: ["IfcGeometricSet", "IfcPoint", "IfcCurve"],
    proviso: { wording: say("withoutSurfaces"), holds: (item) => !item.derive(HAS_SURFACE) },
  },
  SolidModel: of("IfcSolidModel"),
  BoundingBox: of("IfcBoundingBox"),
  SectionedSpine: of("IfcSectionedSpine"),
  MappedRepresentation: of("IfcMappedItem"),
};

const IFC2X3: Contents = {
  ...IN_EVERY_SCHEMA,
  Annotation2D: of(...ANNOTATIONS, "IfcDefinedSymbol", "IfcDraughtingCallout"),
  SurfaceModel: of(...SURFACE_MODELS, "IfcFacetedBrep", "IfcFacetedBrepWithVoids"),
  SweptSolid: of("IfcSweptAreaSolid"),
  AdvancedSweptSolid: of("IfcSurfaceCurveSweptAreaSolid", "IfcSweptDiskSolid"),
  CSG: of("IfcBooleanResult"),
  Clipping: of("IfcBooleanClippingResult"),
  Brep: of("IfcFacetedBrep", "IfcFacetedBrepWithVoids"),
};

const IFC4: Contents = {
  ...IN_EVERY_SCHEMA,
  Point: of("IfcPoint"),
  PointCloud: of("IfcCartesianPointList3D"),
  Curve: of("IfcCurve"),
  Curve3D: inDimension("IfcCurve", 3),
  Surface: of("IfcSurface"),
  Surface2D: inDimension("IfcSurface", 2),
  Surface3D: inDimension("IfcSurface", 3),
  AdvancedSurface: of("IfcBSplineSurface"),
  FillArea: of("IfcAnnotationFillArea"),
  Text: of("IfcTextLiteral"),
  Annotation2D: of(...ANNOTATIONS),
  Tessellation: of("IfcTessellatedItem"),
  SurfaceModel: of("IfcTessellatedItem", ...SURFACE_MODELS),
  SurfaceOrSolidModel: of("IfcTessellatedItem", ...SURFACE_MODELS, "IfcSolidModel"),
  SweptSolid: {
    classes: ["IfcExtrudedAreaSolid", "IfcRevolvedAreaSolid"],
    proviso: {
      wording: say("notTapered"),
      holds: (item) => !item.is("IfcExtrudedAreaSolidTapered", "IfcRevolvedAreaSolidTapered"),
    },
  },
  AdvancedSweptSolid: of("IfcSweptAreaSolid", "IfcSweptDiskSolid"),
  CSG: of("IfcBooleanResult", "IfcCsgPrimitive3D", "IfcCsgSolid"),
  Clipping: of("IfcBooleanClippingResult", "IfcCsgSolid"),
  Brep: of("IfcFacetedBrep"),
  AdvancedBrep: of("IfcManifoldSolidBrep"),
  LightSource: of("IfcLightSource"),
};

const IFC4X3: Contents = {
  ...IFC4,
  Point: of("IfcPoint", "IfcCartesianPointList"),
  Segment: of("IfcSegment"),
  SectionedSurface: of("IfcSectionedSurface"),
  AdvancedSweptSolid: of("IfcSweptAreaSolid", "IfcSweptDiskSolid", "IfcSectionedSolidHorizontal"),
};

const SHAPES: Record<SchemaName, Contents> = { IFC2X3, IFC4, IFC4X3 };

const TOPOLOGY: Contents = {
  Vertex: of("IfcVertex"),
  Edge: of("IfcEdge"),
  Path: of("IfcPath"),
  Face: of("IfcFace"),
  Shell: of("IfcOpenShell", "IfcClosedShell"),
};

/** One breach for each class of item that does not fit. A type that the schema does not list takes anything. */
function itemsFit(self: Node, contents: Contents): Verdict {
  const type = self.text("RepresentationType");
  if (type === undefined || !Object.hasOwn(contents, type)) return;
  const { classes, proviso } = contents[type];
  const items = self.all("Items");
  if (type === "BoundingBox" && items.length > 1) return say("oneBoundingBox", { n: items.length });
  const misfits = items.filter((item) => !item.is(...classes) || proviso?.holds(item) === false);
  if (misfits.length === 0) return;
  const wanted = [classes.join(" or "), proviso?.wording].filter(Boolean).join(" ");
  return [...new Set(misfits.map((item) => item.type))].map(
    (flaw): Breach => ({
      flaw,
      message: say("itemMisfit", { type, Wanted: wanted, flaw }),
    }),
  );
}

/** The functions IfcShapeRepresentationTypes and IfcTopologyRepresentationTypes. */
export const representationTypes: WhereRules = (schema) => [
  {
    labels: ["IfcShapeRepresentation.WR24", "IfcShapeRepresentation.CorrectItemsForType"],
    reads: [
      ["Items", DIM],
      ["Items", HAS_SURFACE],
    ],
    check: (self) => itemsFit(self, SHAPES[schema.name]),
  },
  { labels: ["IfcTopologyRepresentation.WR23"], check: (self) => itemsFit(self, TOPOLOGY) },
];
