import { say } from "#messages/entity-rules";
import type { Schema } from "#schema";
import type { Node } from "../../engine/node.ts";
import type { Test } from "../../engine/rule.ts";
import { repeats } from "../repeats.ts";
import type { WhereRule } from "../where-rule.ts";
import { namedIfUserDefined } from "./attribute-tests.ts";
import { dimensionsIn, EXPONENTS } from "./dimensions.ts";

export const unitOfType = (attribute: string, wanted: string): Test => ({
  reads: [`${attribute}/UnitType`],
  check(self) {
    const unitType = self.one(attribute)?.item("UnitType");
    if (unitType !== undefined && unitType !== wanted) return say("unitType", { attribute, unitType, wanted });
  },
});

function correctDimensions(schema: Schema): Test {
  const dimensions = dimensionsIn(schema.name);
  return {
    reads: EXPONENTS.map((name) => `Dimensions/${name}`),
    check(self) {
      const unitType = self.item("UnitType");
      const wanted = dimensions.get(unitType);
      if (wanted === undefined) return;
      const siName = self.is("IfcSIUnit") ? self.item("Name") : undefined;
      const exponents = self.one("Dimensions");
      const found = dimensions.get(siName) ?? EXPONENTS.map((name) => exponents?.number(name) ?? "$").join();
      if (found !== wanted)
        return say("unitDimensions", { Name: siName ? say("unitName", { siName }) : "", found, unitType, wanted });
    },
  };
}

/** What a unit measures, if only one unit may be assigned to that. */
function measuredBy(unit: Node): string | undefined {
  if (unit.is("IfcMonetaryUnit")) return "money";
  const unitType = unit.is("IfcNamedUnit", "IfcDerivedUnit") ? unit.item("UnitType") : undefined;
  return unitType === "USERDEFINED" ? undefined : unitType;
}

export const units = (schema: Schema): WhereRule[] => [
  { labels: ["IfcNamedUnit.WR1"], ...correctDimensions(schema) },
  {
    labels: ["IfcDerivedUnit.WR1"],
    reads: ["Elements/Exponent"],
    check(self) {
      const count = self.count("Elements");
      if (count === 0 || (count === 1 && self.one("Elements")?.number("Exponent") === 1)) return say("trivialUnit");
    },
  },
  { labels: ["IfcDerivedUnit.WR2"], ...namedIfUserDefined("UnitType", "UserDefinedType") },
  {
    labels: ["IfcUnitAssignment.WR01"],
    reads: ["Units/UnitType"],
    check: (self) =>
      repeats(self.all("Units"), measuredBy, (first, again, key) =>
        say("twoUnits", { label: first.label, other: again.label, Kind: key === "money" ? say("money") : key }),
      ),
  },
];
