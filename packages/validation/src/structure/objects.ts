import { say } from "#messages/findings";
import { isGlobalId } from "#model";
import { show } from "../wording.ts";
import type { Agreement } from "./agreement.ts";
import { OWN_TYPE_NAMES, TYPE, typeOf, WHOLE, wholeOf } from "./relatives.ts";

const DECLARABLE = [
  "IfcActor",
  "IfcControl",
  "IfcGroup",
  "IfcProcess",
  "IfcProjectLibrary",
  "IfcPropertySetTemplate",
  "IfcResource",
  "IfcTypeObject",
];

/** How objects are identified, declared, typed and placed. */
export const objects: readonly Agreement[] = [
  {
    id: "OJP001",
    on: ["IfcElement"],
    schemas: ["IFC2X3", "IFC4"],
    reads: ["ObjectPlacement/PlacementRelTo", `${WHOLE}/ObjectPlacement`],
    readsNothingElse: true,
    check(self) {
      const whole = wholeOf(self);
      if (!whole?.is("IfcElement")) return undefined;
      const [own, base] = [self.one("ObjectPlacement"), whole.one("ObjectPlacement")];
      if (!own || !base) return undefined;
      if (own.is("IfcLocalPlacement") && own.one("PlacementRelTo")?.id === base.id) return undefined;
      return say("partPlacement", { label: whole.label, id: base.id });
    },
  },
  {
    id: "OJT001",
    on: ["IfcObject", "IfcTypeObject"],
    reads: [`${TYPE}/PredefinedType`],
    check(self) {
      const own = self.item("PredefinedType");
      if (own === undefined) return undefined;
      const type = typeOf(self);
      if (type) {
        const given = type.item("PredefinedType") ?? "NOTDEFINED";
        if (given === "NOTDEFINED" || self.graph.schema.name === "IFC2X3") return undefined;
        const message = say("typeOverridden", { own, label: type.label, given });
        return [{ flaw: "twice", message }];
      }
      const name = own === "USERDEFINED" && OWN_TYPE_NAMES.find((each) => self.ifcClass.attribute(each));
      return name && !self.text(name)?.trim() ? say("userDefined", { name }) : undefined;
    },
  },
  {
    id: "PJS002",
    on: ["IfcRelDeclares"],
    each: "RelatedDefinitions",
    check: (self, member) =>
      member.is(...DECLARABLE) || !self.one("RelatingContext")?.is("IfcProject")
        ? undefined
        : say("notDeclarable", { label: member.label, type: member.type }),
  },
  {
    id: "PJS003",
    on: ["IfcRoot"],
    check(self) {
      const globalId = self.value("GlobalId") ?? null;
      if (isGlobalId(globalId)) return undefined;
      return say("globalId", { globalId: show(globalId) });
    },
  },
];
