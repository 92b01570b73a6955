import { say } from "#messages/ids";
import type { Node } from "../../engine/node.ts";
import { show } from "../../wording.ts";
import { acceptsText, type Constraint } from "../constraint.ts";
import type { Flow } from "../reach.ts";
import { absent, type Facet, judged } from "../specification.ts";
import { FROM_TYPE, relatedTo, typeOf } from "./typing.ts";

const LABELS = ["Name", "Category", "LayerSetName"];
const PARTS = [
  ...["ForLayerSet", "ForProfileSet", "ForProfileEndSet"],
  ...["MaterialLayers", "MaterialProfiles", "MaterialConstituents", "Materials", "Material"],
];
/** IFC2X3 has no supertype of them. */
const CLASSES = [
  ...["IfcMaterialDefinition", "IfcMaterialUsageDefinition", "IfcMaterialList"],
  ...["IfcMaterial", "IfcMaterialLayer", "IfcMaterialLayerSet", "IfcMaterialLayerSetUsage"],
];

const MATERIALS: Flow = {
  reads: {
    ...FROM_TYPE.reads,
    ...Object.fromEntries(CLASSES.map((name) => [name, [...LABELS, ...PARTS]])),
    IfcRelAssociatesMaterial: ["RelatingMaterial"],
  },
  gives: { ...FROM_TYPE.gives, IfcRelAssociatesMaterial: ["RelatedObjects"] },
};

const ownMaterials = (node: Node | undefined): Node[] =>
  node ? relatedTo(node, "IfcRelAssociatesMaterial", "RelatingMaterial") : [];

function labelsOf(materials: readonly Node[]): string[] {
  const parts = new Map(materials.map((each) => [each.id, each]));
  const labels = new Set<string>();
  for (const part of parts.values()) {
    if (!part.is(...CLASSES)) continue;
    for (const label of LABELS.flatMap((name) => part.text(name) || [])) labels.add(label);
    for (const inner of PARTS.flatMap((name) => part.all(name))) parts.set(inner.id, inner);
  }
  return [...labels];
}

export function materialFacet(value: Constraint | undefined): Facet {
  return {
    wanted: value ? say("materialLike", { Wanted: value.wanted }) : say("anyMaterial"),
    flows: [MATERIALS],
    admits: (ifcClass) => ifcClass.isA("IfcObjectDefinition"),
    test(node) {
      const own = ownMaterials(node);
      const materials = own.length ? own : ownMaterials(typeOf(node));
      if (materials.length === 0) return absent(() => say("noMaterial"));
      return judged(!value || labelsOf(materials).some((label) => acceptsText(value, label)), () => {
        const labels = labelsOf(materials);
        return labels.length
          ? labels.map((label) => say("material", { label: show(label) }))
          : [say("unnamedMaterial")];
      });
    },
  };
}
