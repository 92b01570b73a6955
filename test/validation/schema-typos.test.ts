import { expect, onTestFinished, test } from "vitest";
import { readStep } from "#formats";
import { ModelState } from "#model";
import { checkFile } from "#validation";
import { stepFile } from "../support/models/building.ts";
import { a, draw } from "../support/models/sketch.ts";
import { startServer } from "../support/server.ts";

const transformer = (type: string) =>
  a("IfcTransformer", { IsTypedBy: [a("IfcRelDefinesByType", { RelatingType: a(type) })] });
const clipped = (type: string) => a("IfcBooleanClippingResult", { FirstOperand: a(type) });
const voided = a("IfcAdvancedBrepWithVoids", { Voids: [a("IfcClosedShell", { CfsFaces: [a("IfcAdvancedFace")] })] });

test.each([
  ["IFC4", "IfcTransformer.CorrectTypeAssigned", transformer("IfcTransformerType"), "warning"],
  ["IFC4", "IfcTransformer.CorrectTypeAssigned", transformer("IfcWallType"), "error"],
  ["IFC4X3_ADD2", "IfcTransformer.CorrectTypeAssigned", transformer("IfcTransformerType"), undefined],
  ["IFC4", "IfcBooleanClippingResult.FirstOperandType", clipped("IfcSweptDiskSolid"), "warning"],
  ["IFC4X3_ADD2", "IfcBooleanClippingResult.FirstOperandType", clipped("IfcSweptDiskSolidPolygonal"), "warning"],
  ["IFC4", "IfcBooleanClippingResult.FirstOperandType", clipped("IfcFacetedBrep"), "error"],
  ["IFC2X3", "IfcBooleanClippingResult.WR1", clipped("IfcSweptDiskSolid"), "error"],
  ["IFC4", "IfcAdvancedBrepWithVoids.VoidsHaveAdvancedFaces", voided, "warning"],
  ["IFC4X3_ADD2", "IfcAdvancedBrepWithVoids.VoidsHaveAdvancedFaces", voided, "warning"],
])("%s, %s: only what breaks the typo alone is a warning (%#)", (schema, rule, sketch, severity) => {
  const found = checkFile(ModelState.open(readStep(draw(schema, [sketch]).bytes))).filter((each) => each.rule === rule);
  expect(found.map((each) => [each.severity, each.message.includes("known typo in the schema")])).toEqual(
    severity ? [[severity, severity === "warning"]] : [],
  );
});

test("an IFC4 transformer takes its type in a commit, and not another's", async () => {
  const server = await startServer();
  onTestFinished(() => server.stop());
  const file = stepFile("IFC4", [
    "#1=IFCTRANSFORMER('0transformer0000000000',$,'T1',$,$,$,$,$,$);",
    "#2=IFCTRANSFORMERTYPE('0transformertype000000',$,'T',$,$,$,$,$,$,.VOLTAGE.);",
    "#3=IFCWALLTYPE('0walltype0000000000000',$,'W',$,$,$,$,$,$,.SHEAR.);",
  ]);
  await server.importModel("m", file);
  const typeWith = (ref: string) =>
    server.commit("m", [
      {
        op: "create",
        type: "IfcRelDefinesByType",
        attributes: { RelatedObjects: [{ ref: "#1" }], RelatingType: { ref } },
      },
    ]);
  const rule = "IfcTransformer.CorrectTypeAssigned";
  expect(await typeWith("#3")).toMatchObject({ status: 422, body: { findings: [{ rule }] } });
  const { status, body } = await typeWith("#2");
  expect(status, body.detail).toBe(201);
  expect(body.findings.added).toContainEqual(expect.objectContaining({ rule, severity: "warning" }));
});
