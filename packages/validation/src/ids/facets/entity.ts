import { say } from "#messages/ids";
import type { IfcClass, Schema } from "#schema";
import type { Node } from "../../engine/node.ts";
import { show } from "../../wording.ts";
import { acceptsText, type Constraint } from "../constraint.ts";
import type { Flow } from "../reach.ts";
import { type Facet, judged } from "../specification.ts";
import { FROM_TYPE, typeOf } from "./typing.ts";

const USER_TYPES = ["ObjectType", "ElementType", "ProcessType", "ResourceType"];

export const KINDS: Flow = {
  reads: { ...FROM_TYPE.reads, IfcObjectDefinition: ["PredefinedType", ...USER_TYPES] },
  gives: FROM_TYPE.gives,
};

const GENERIC_IN_2X3 = /^Ifc(FurnishingElement|DistributionControlElement|EnergyConversionDevice|Flow[A-Za-z]+)$/;

/** In IFC2X3 the classes of types that make a generic occurrence stand for a class that IFC4 has. */
function refiningTypes(ifcClass: IfcClass, schema: Schema): readonly IfcClass[] {
  if (schema.name !== "IFC2X3") return [];
  if (ifcClass.name === "IfcEquipmentElement") return [schema.findClass("IfcVibrationIsolatorType") ?? []].flat();
  return (GENERIC_IN_2X3.test(ifcClass.name) && schema.findClass(`${ifcClass.name}Type`)?.children) || [];
}

const occurrenceName = (type: IfcClass): string => type.keyword.replace(/TYPE$/, "");

function classNamesOf(node: Node): string[] {
  const refining = refiningTypes(node.ifcClass, node.graph.schema);
  const type = refining.length ? typeOf(node)?.ifcClass : undefined;
  return type && refining.includes(type) ? [occurrenceName(type), node.ifcClass.keyword] : [node.ifcClass.keyword];
}

function ownPredefinedTypes(node: Node | undefined): string[] {
  const item = node?.item("PredefinedType");
  if (item !== undefined && item !== "USERDEFINED") return [item];
  return [...USER_TYPES.map((name) => node?.text(name)), item].flatMap((text) => text || []);
}

/** A type's stands, unless it leaves the matter open. */
function predefinedTypesOf(node: Node): string[] {
  const inherited = ownPredefinedTypes(typeOf(node));
  const isOpen = inherited.every((item) => item === "NOTDEFINED" || item === "USERDEFINED");
  const own = isOpen ? ownPredefinedTypes(node) : [];
  return own.length ? own : inherited;
}

export function entityFacet(name: Constraint, predefinedType: Constraint | undefined): Facet {
  const verdicts = new Map<string, boolean>();
  const isNamed = (keyword: string): boolean => {
    const verdict = verdicts.get(keyword) ?? acceptsText(name, keyword);
    verdicts.set(keyword, verdict);
    return verdict;
  };
  return {
    wanted: say("class", {
      Name: name.wanted,
      Kind: predefinedType ? say("withPredefinedType", { Wanted: predefinedType.wanted }) : "",
    }),
    flows: [KINDS],
    admits: (ifcClass, schema) =>
      isNamed(ifcClass.keyword) || refiningTypes(ifcClass, schema).map(occurrenceName).some(isNamed),
    test(node) {
      const classNames = classNamesOf(node);
      const kinds = predefinedType ? predefinedTypesOf(node) : [];
      const matches =
        classNames.some(isNamed) && (!predefinedType || kinds.some((kind) => acceptsText(predefinedType, kind)));
      return judged(matches, () => {
        const kind = kinds.length ? say("predefinedType", { kind: show(kinds[0]) }) : say("noPredefinedType");
        return [say("class", { Name: classNames[0], Kind: predefinedType ? say("withKind", { Kind: kind }) : "" })];
      });
    },
  };
}
