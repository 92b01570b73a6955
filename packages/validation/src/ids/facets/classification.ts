import { say } from "#messages/ids";
import type { Node } from "../../engine/node.ts";
import { show } from "../../wording.ts";
import { acceptsText, type Constraint } from "../constraint.ts";
import type { Flow } from "../reach.ts";
import { absent, type Facet, judged } from "../specification.ts";
import { FROM_TYPE, relatedTo, typeOf } from "./typing.ts";

const CLASSIFICATIONS: Flow = {
  reads: {
    ...FROM_TYPE.reads,
    IfcRelAssociatesClassification: ["RelatingClassification"],
    IfcExternalReferenceRelationship: ["RelatingReference"],
    IfcMaterialClassificationRelationship: ["MaterialClassifications"],
    IfcClassificationReference: ["Identification", "ItemReference", "ReferencedSource"],
    IfcClassification: ["Name"],
  },
  gives: {
    ...FROM_TYPE.gives,
    IfcRelAssociatesClassification: ["RelatedObjects"],
    IfcExternalReferenceRelationship: ["RelatedResourceObjects"],
    IfcMaterialClassificationRelationship: ["ClassifiedMaterial"],
  },
};

interface Classification {
  readonly system: string | undefined;
  /** Its own, then those of the references above it. */
  readonly codes: readonly string[];
}

function trace(reference: Node): Classification {
  const codes: string[] = [];
  const seen = new Set<number>();
  let at: Node | undefined = reference;
  for (; at?.is("IfcClassificationReference") && !seen.has(at.id); at = at.one("ReferencedSource")) {
    seen.add(at.id);
    const code = at.text("Identification") ?? at.text("ItemReference");
    if (code) codes.push(code);
  }
  return { system: at?.is("IfcClassification") ? at.text("Name") : undefined, codes };
}

function ownClassifications(node: Node): Classification[] {
  const references = node.ifcClass.rooted
    ? relatedTo(node, "IfcRelAssociatesClassification", "RelatingClassification")
    : [
        ...node
          .all("IfcExternalReferenceRelationship.RelatedResourceObjects")
          .flatMap((each) => each.all("RelatingReference")),
        ...node
          .all("IfcMaterialClassificationRelationship.ClassifiedMaterial")
          .flatMap((each) => each.all("MaterialClassifications")),
      ];
  return references.filter((each) => each.is("IfcClassificationReference", "IfcClassification")).map(trace);
}

/** An occurrence overrides its type system by system. */
function classificationsOf(node: Node): Classification[] {
  const own = ownClassifications(node);
  const type = typeOf(node);
  const inherited = type ? ownClassifications(type) : [];
  return [...own, ...inherited.filter(({ system }) => own.every((each) => each.system !== system))];
}

const describe = ({ system, codes }: Classification): string =>
  say("classified", {
    code: codes.length ? `${show(codes[0])} ` : "",
    System: system ? say("system", { system: show(system) }) : say("unnamedSystem"),
  });

export function classificationFacet(system: Constraint | undefined, value: Constraint | undefined): Facet {
  const fits = (each: Classification): boolean =>
    (!system || acceptsText(system, each.system)) && (!value || each.codes.some((code) => acceptsText(value, code)));
  const wanted = value ? say("classificationLike", { Wanted: value.wanted }) : say("anyClassification");
  return {
    wanted: system ? say("inSystem", { Classification: wanted, Wanted: system.wanted }) : wanted,
    flows: [CLASSIFICATIONS],
    admits: (ifcClass) => !ifcClass.isA("IfcRepresentationItem") && !ifcClass.isA("IfcRelationship"),
    test(node) {
      const found = classificationsOf(node);
      return found.length ? judged(found.some(fits), () => found.map(describe)) : absent(() => say("noClassification"));
    },
  };
}
