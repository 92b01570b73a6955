import { say } from "#messages/ids";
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
  if (root.name !== "ids" || root.namespace !== NAMESPACE) refuse(root, say("wrongRoot", { namespace: NAMESPACE }));
  allowOnly(root, ["info", "specifications"]);
  const title = requiredChild(requiredChild(root, "info"), "title").text;
  const list = requiredChild(root, "specifications");
  allowOnly(list, ["specification"]);
  if (list.children.length === 0) refuse(list, "<specifications> needs a <specification>");
  if (list.children.length > MAX_SPECIFICATIONS)
    refuse(list, say("tooManySpecifications", { max: MAX_SPECIFICATIONS }), "too-large");

  const patterns = new Patterns();
  const rules = new Set<string>();
  const specifications = list.children.map((element, at) => {
    const label = element.attributes.get("identifier") || requiredAttribute(element, "name");
    if (label.length > MAX_NAME) refuse(element, say("longName", { max: MAX_NAME }), "too-large");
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
    if (!findSchema(version)) refuse(element, say("ifcVersion", { version: show(version) }));
  }
  const applicability = requiredChild(element, "applicability");
  allowOnly(applicability, FACETS, ["minOccurs", "maxOccurs"]);
  if (applicability.children.length === 0) refuse(applicability, say("noFacet"));
  const cardinality = readOccurs(applicability);
  const requirements = optionalChild(element, "requirements");
  if (requirements) allowOnly(requirements, FACETS, ["description"]);
  if (cardinality === "prohibited" && requirements?.children.length) {
    refuse(requirements, say("prohibitedRequirements"));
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
  return refuse(element, say("occurs"));
}

function readRequirement(element: XmlElement, patterns: Patterns): Requirement {
  const allowed: Cardinality[] = ["required"];
  if (element.name !== "entity") allowed.push("prohibited");
  if (element.name !== "entity" && element.name !== "partOf") allowed.push("optional");
  const given = element.attributes.get("cardinality") ?? "required";
  const cardinality =
    allowed.find((each) => each === given) ??
    refuse(element, say("cardinality", { name: element.name, given: show(given), Allowed: allowed.join(" or ") }));
  const facet = readFacet(element, patterns, ["cardinality", "instructions", "uri"]);
  return { facet, cardinality, instructions: element.attributes.get("instructions")?.trim() };
}
