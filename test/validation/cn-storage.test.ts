import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { readStep } from "#formats";
import { ModelState } from "#model";
import { findSchema } from "#schema";
import { ruleCheck } from "../../packages/validation/src/engine/rule-check.ts";
import { HVAC, PLUMBING } from "../../packages/validation/src/profiles/cn-storage/equipment-table.ts";
import { cnStorageRules } from "../../packages/validation/src/profiles/cn-storage/index.ts";
import { CASES, port, ports, typedAs } from "../support/cases/cn-storage-cases.ts";
import { a, draw } from "../support/models/sketch.ts";

const strictly = ruleCheck(cnStorageRules, { strict: true });

function faultsOf(place, sketch, schemaName = "IFC4") {
  const { bytes, ids } = draw(schemaName, [sketch]);
  const faults = strictly.everywhere(ModelState.open(readStep(bytes)).graph);
  return faults.filter(({ rule, instance }) => rule === `CN-${place}` && instance === ids[0]);
}

describe.each(["IFC4", "IFC4X3_ADD2"])("%s", (schemaName) => {
  test.each(CASES)("%s gives its %s on %s", (place, severity, type, breaks, ...holds) => {
    expect(faultsOf(place, a(type, breaks), schemaName)).toMatchObject([{ severity, kind: "profile" }]);
    for (const values of holds) expect(faultsOf(place, a(type, values), schemaName)).toEqual([]);
  });

  test("the tables of ports name items that the schema has", () => {
    const schema = findSchema(schemaName);
    for (const equipment of [...PLUMBING, ...HVAC]) {
      for (const [kind, rows] of Object.entries(equipment.ports)) {
        expect(["*", ...schema.findType(`${equipment.on}TypeEnum`).items]).toContain(kind);
        for (const [, system] of rows) expect(schema.findType("IfcDistributionSystemEnum").items).toContain(system);
      }
    }
  });
});

test("every rule has a case, and a row in the docs with its severity", () => {
  const rows = readFileSync(new URL("../../docs/reference/rules.md", import.meta.url), "utf8")
    .split("\n")
    .map((line) => line.split("|").map((cell) => cell.trim()));
  const documented = rows
    .filter((cells) => ["error", "warning"].includes(cells[2]))
    .flatMap(([, places, severity]) => places.split(", ").map((place) => `CN-${place} ${severity}`));
  const rules = new Set(cnStorageRules(findSchema("IFC4")).map(({ id, severity }) => `${id} ${severity}`));
  expect(new Set(CASES.map(([place, severity]) => `CN-${place} ${severity}`))).toEqual(rules);
  expect(new Set(documented)).toEqual(rules);
});

test("a message gives the fix and the clause in both languages", () => {
  const [{ message }] = faultsOf("6.4.18.4.2", a("IfcStructuralLoadGroup", { PredefinedType: "LOAD_CASE" }));
  expect(message).toBe(
    "has PredefinedType LOAD_CASE, so change its class to IfcStructuralLoadCase (cn-storage clause 6.4.18, item 4.2). " +
      "预定义类型是 LOAD_CASE，请把实体类改为 IfcStructuralLoadCase（存储标准第 6.4.18 条第 4 款第 2 项）",
  );
});

test("the type's predefined type chooses the ports", () => {
  const urinal = { ...typedAs("IfcSanitaryTerminalType", { PredefinedType: "URINAL" }), ...ports("SOURCE DRAINAGE") };
  expect(faultsOf("6.5.7.3", a("IfcSanitaryTerminal", urinal))).toMatchObject([{ flaw: "SINK DOMESTICCOLDWATER" }]);
});

test("a port counts when it is connected, and takes its system from the one that it is assigned to", () => {
  const cowl = (PredefinedType) => {
    const HasAssignments = a("IfcRelAssignsToGroup", { RelatingGroup: a("IfcDistributionSystem", { PredefinedType }) });
    const HasPorts = a("IfcRelConnectsPortToElement", { RelatingPort: port("SINK", { HasAssignments }) });
    return a("IfcStackTerminal", { PredefinedType: "COWL", HasPorts });
  };
  expect(faultsOf("6.5.9.3", cowl("EXHAUST"))).toEqual([]);
  expect(faultsOf("6.5.9.3", cowl("GAS"))).toHaveLength(1);
});

test("IFC2X3 is asked only for what it can hold", () => {
  const in2x3 = (place, sketch) => faultsOf(place, sketch, "IFC2X3");
  const group = (PredefinedType) => a("IfcStructuralLoadGroup", { PredefinedType });
  const combining = (kind) =>
    a("IfcRelAssignsToGroup", { RelatingGroup: group("LOAD_COMBINATION"), RelatedObjects: [group(kind)] });
  expect(in2x3("6.3.5.1", a("IfcPile"))).toHaveLength(1);
  expect(in2x3("6.3.5.2", a("IfcPile"))).toEqual([]);
  expect(in2x3("6.3.8.5", a("IfcReinforcingBar", { CrossSectionArea: 1 }))).toEqual([]);
  expect(in2x3("6.4.18.4.2", group("LOAD_CASE"))).toEqual([]);
  expect(in2x3("6.4.18.4.4", combining("LOAD_CASE"))).toEqual([]);
  expect(in2x3("6.4.18.4.4", combining("LOAD_GROUP"))).toHaveLength(1);
  expect(in2x3("6.4.29.2", a("IfcStructuralSurfaceMemberVarying"))).toEqual([]);
});
