import type { Node } from "../../engine/node.ts";
import type { Rule } from "../../engine/rule.ts";
import { clause, type Demand, inBoth } from "./clause.ts";
import { attributes, geometry, sharedAttributes, typedBy } from "./presence.ts";

const SHAPES = "Representation/Representations";
const MAPPED = `${SHAPES}/Items/MappingSource/MappedRepresentation`;

/** The product's representations, with those that they map in place of themselves. */
function shapesOf(product: Node): Node[] {
  return (product.one("Representation")?.all("Representations") ?? []).flatMap((shape) =>
    shape.text("RepresentationType") === "MappedRepresentation"
      ? shape.all("Items").flatMap((item) => item.one("MappingSource")?.all("MappedRepresentation") ?? [])
      : [shape],
  );
}

function drawnAs(wanted: string, fits: (shape: Node) => boolean): Demand {
  return {
    reads: [`${SHAPES}/RepresentationType`, `${MAPPED}/RepresentationType`, `${MAPPED}/Items`],
    check(self) {
      const shapes = shapesOf(self);
      const kinds = new Set(shapes.map((shape) => shape.text("RepresentationType") ?? "$"));
      // A map of maps is not followed, and so is not judged.
      if (shapes.length === 0 || kinds.has("MappedRepresentation") || shapes.some(fits)) return undefined;
      const found = [...kinds].join(", ");
      return {
        flaw: "shape",
        ...inBoth("wrongShape", { found, wanted }),
      };
    },
  };
}

const swept = drawnAs("AdvancedSweptSolid", (shape) => shape.text("RepresentationType") === "AdvancedSweptSolid");
const shell = drawnAs("IfcShellBasedSurfaceModel", (shape) =>
  shape.all("Items").some((item) => item.is("IfcShellBasedSurfaceModel")),
);
const predefinedType = sharedAttributes(["PredefinedType"]);

const TYPED = [
  ["6.3.3", "IfcFooting", "should"],
  ["6.3.5", "IfcPile", "should"],
  ["6.3.8", "IfcReinforcingBar", "should"],
  ["6.3.12", "IfcReinforcingMesh", "should"],
  ["6.3.15", "IfcTendon", "shall"],
  ["6.3.16", "IfcTendonAnchor", "should"],
] as const;

/** Section 6.3. */
export const structuralElementRules: readonly Rule[] = [
  ...TYPED.flatMap(([number, on, force]) => [
    clause(`${number}.1`, "shall", on, geometry),
    clause(`${number}.2`, force, on, typedBy(`${on}Type`)),
  ]),
  clause("6.3.7", "shall", "IfcReinforcementDefinitionProperties", attributes(["DefinitionType"])),
  clause("6.3.8.4", "should", "IfcReinforcingBar", swept),
  clause("6.3.12.3", "should", "IfcReinforcingMesh", swept),
  clause("6.3.8.5", "should", "IfcReinforcingBar", sharedAttributes(["CrossSectionArea", "PredefinedType"])),
  clause("6.3.12.4", "should", "IfcReinforcingMesh", predefinedType),
  clause("6.3.14.1", "shall", "IfcSurfaceFeature", geometry),
  clause("6.3.14.4", "should", "IfcSurfaceFeature", shell),
  clause("6.3.14.5", "should", "IfcSurfaceFeature", predefinedType),
  // The table asks for FrictionCoefficient of unbonded tendons only, and a model does not say which those are.
  clause(
    "6.3.15.5",
    "shall",
    "IfcTendon",
    sharedAttributes(["PredefinedType", "TensionForce", "PreStress", "AnchorageSlip", "MinCurvatureRadius"]),
  ),
  clause("6.3.16.4", "should", "IfcTendonAnchor", predefinedType),
  clause("6.3.19.1", "shall", "IfcVoidingFeature", geometry),
  clause("6.3.19.5", "should", "IfcVoidingFeature", predefinedType),
];
