import { findSchema } from "#schema";
import { show } from "../wording.ts";
import { Patterns } from "./pattern.ts";
import { FACETS, readFacet } from "./read-facet.ts";
import type { Cardinality, Ids, Requirement, Specification } from "./specification.ts";
import { allowOnly, optionalChild, readXml, refuse, requiredAttribute, requiredChild, type XmlElement } from "./xml.ts";

const NAMESPACE = "http://standards.buildingsmart.org/IDS";
const MAX_SPECIFICATIONS = 5000;
const MAX_NAME = 1000;

/** `name` starts the rule id of each finding. */
export function parseIds(bytes: Uint8Array, name: string): Ids {
  const root = readXml(bytes, name);
  if (root.name !== "ids" || root.namespace !== NAMESPACE)
    refuse(root, `the root element must be <ids> in the namespace ${NAMESPACE}`);
  allowOnly(root, ["info", "specifications"]);
  const title = requiredChild(requiredChild(root, "info"), "title").text;
  const list = requiredChild(root, "specifications");
  allowOnly(list, ["specification"]);
  if (list.children.length === 0) refuse(list, "<specifications> needs a <specification>");
  if (list.children.length > MAX_SPECIFICATIONS)
    refuse(list, `there are more than ${MAX_SPECIFICATIONS} specifications`, "too-large");

  const patterns = new Patterns();
  const rules = new Set<string>();
  const specifications = list.children.map((element, at) => {
    const label = element.attributes.get("identifier") || requiredAttribute(element, "name");
    if (label.length > MAX_NAME)
      refuse(element, `its name or identifier is longer than ${MAX_NAME} characters`, "too-large");
    let rule = `${name}/${label}`;
    while (rules.has(rule)) rule += ` (${at + 1})`;
    rules.add(rule);
    return readSpecification(element, rule, patterns);
  });
  return { name, title, specifications };
}

function readSpecification(element: XmlElement, rule: string, patterns: Patterns): Specification {
  allowOnly(
    element,
    ["applicability", "requirements"],
    ["name", "ifcVersion", "identifier", "description", "instructions"],
  );
  // The standard makes the version a note for readers: it decides no verdict.
  for (const version of requiredAttribute(element, "ifcVersion").trim().split(/\s+/)) {
    if (!findSchema(version))
      refuse(element, `ifcVersion has ${show(version)}, and takes IFC2X3, IFC4 and IFC4X3_ADD2`);
  }
  const applicability = requiredChild(element, "applicability");
  allowOnly(applicability, FACETS, ["minOccurs", "maxOccurs"]);
  if (applicability.children.length === 0) refuse(applicability, "<applicability> needs a facet");
  const cardinality = readOccurs(applicability);
  const requirements = optionalChild(element, "requirements");
  if (requirements) allowOnly(requirements, FACETS, ["description"]);
  if (cardinality === "prohibited" && requirements?.children.length) {
    refuse(requirements, 'a prohibited specification (maxOccurs="0") cannot have requirements');
  }
  return {
    rule,
    name: requiredAttribute(element, "name"),
    cardinality,
    applicability: applicability.children.map((facet) => readFacet(facet, patterns, [])),
    requirements: requirements?.children.map((facet) => readRequirement(facet, patterns)) ?? [],
    doubts: patterns.takeDoubts(),
  };
}

function readOccurs(element: XmlElement): Cardinality {
  const [min, max] = ["minOccurs", "maxOccurs"].map((name) => element.attributes.get(name)?.trim());
  if (max === "0" && (min ?? "0") === "0") return "prohibited";
  if ((max ?? "unbounded") === "unbounded" || max === "1") {
    if (min === "0") return "optional";
    if ((min ?? "1") === "1") return "required";
  }
  return refuse(
    element,
    "minOccurs and maxOccurs must be 1 and unbounded (required), 0 and unbounded (optional), or 0 and 0 (prohibited)",
  );
}

function readRequirement(element: XmlElement, patterns: Patterns): Requirement {
  const allowed: Cardinality[] = ["required"];
  if (element.name !== "entity") allowed.push("prohibited");
  if (element.name !== "entity" && element.name !== "partOf") allowed.push("optional");
  const given = element.attributes.get("cardinality") ?? "required";
  const cardinality =
    allowed.find((each) => each === given) ??
    refuse(element, `the cardinality of <${element.name}> is ${show(given)}, and must be ${allowed.join(" or ")}`);
  const facet = readFacet(element, patterns, ["cardinality", "instructions", "uri"]);
  return { facet, cardinality, instructions: element.attributes.get("instructions")?.trim() };
}
