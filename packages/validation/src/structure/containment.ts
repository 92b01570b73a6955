import { say } from "#messages/findings";
import type { Node } from "../engine/node.ts";
import type { Agreement } from "./agreement.ts";
import { HOST, hostOf, WHOLE, wholeOf } from "./relatives.ts";

/** Only some products have the inverse, and any of them can be put in the relationship. */
const CONTAINED = "IfcRelContainedInSpatialStructure.RelatedElements";
const UNCONTAIN = say("uncontain");

/** The inverses that give an element its place in the model. */
const PLACES = Object.entries({
  ContainedInStructure: say("contained"),
  Decomposes: say("part"),
  Nests: say("nested"),
  VoidsElements: say("opening"),
  ProjectsElements: say("projection"),
  AdheresToElement: say("adhering"),
});

const has = (self: Node, step: string): boolean => self.one(step) !== undefined;

/** Whether a product must be in a spatial container or must not. Undefined where it may choose. */
function needsContainer(self: Node): boolean | undefined {
  if (self.is("IfcGrid")) return true;
  if (self.is("IfcAnnotation")) return hostOf(self)?.is("IfcAnnotation") ? undefined : true;
  // The schema itself forbids containing one of these.
  if (self.is("IfcSpatialStructureElement")) return undefined;
  if (!self.is("IfcElement")) return false;
  const whole = wholeOf(self);
  if (whole?.is("IfcElement")) return false;
  return whole || self.is("IfcFeatureElement") || hostOf(self) ? undefined : true;
}

export const containment: readonly Agreement[] = [
  {
    id: "SPS003",
    on: ["IfcElement"],
    reads: ["Decomposes/RelatingObject", CONTAINED],
    readsNothingElse: true,
    check(self) {
      const whole = self.one("Decomposes")?.one("RelatingObject");
      return whole && has(self, CONTAINED) ? say("partContained", { label: whole.label, Fix: UNCONTAIN }) : undefined;
    },
  },
  {
    id: "SPS004",
    on: ["IfcProduct"],
    schemas: ["IFC4X3"],
    reads: ["PositionedRelativeTo", CONTAINED],
    check: (self) =>
      has(self, "PositionedRelativeTo") && has(self, CONTAINED)
        ? say("positionedAndContained", { Fix: UNCONTAIN })
        : undefined,
  },
  {
    id: "SPS005",
    on: ["IfcElement"],
    reads: PLACES.map(([step]) => step),
    readsNothingElse: true,
    check(self) {
      const places = PLACES.filter(([step]) => has(self, step)).map(([, words]) => words);
      if (places.length === 1) return undefined;
      if (places.length > 1) return [{ flaw: "several", message: say("manyPlaces", { Places: places.join(" and ") }) }];
      return say("noPlace");
    },
  },
  {
    id: "SPS006",
    on: ["IfcElement"],
    schemas: ["IFC4X3"],
    reads: ["PositionedRelativeTo", "ReferencedInStructures"],
    check: (self) =>
      has(self, "PositionedRelativeTo") && !has(self, "ReferencedInStructures")
        ? say("positionedUnreferenced")
        : undefined,
  },
  {
    id: "SPS007",
    on: ["IfcProduct"],
    reads: [WHOLE, HOST, `${CONTAINED}/RelatingStructure`],
    readsNothingElse: true,
    check(self) {
      const needed = needsContainer(self);
      if (needed === undefined) return undefined;
      const containers = self.all(CONTAINED).map((relationship) => relationship.one("RelatingStructure"));
      if (needed) {
        if (containers.some((container) => container?.is("IfcSpatialStructureElement"))) return undefined;
        return say("uncontained");
      }
      if (containers.length === 0) return undefined;
      const what = self.is("IfcElement") ? say("partOfElement") : `an ${self.type}`;
      return [{ flaw: "contained", message: say("notContainable", { What: what, Fix: UNCONTAIN }) }];
    },
  },
];
