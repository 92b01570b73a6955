import { expect, test } from "vitest";
import { readStep } from "#formats";
import { translate } from "#messages";
import { ModelState } from "#model";
import { checkModel } from "#validation";
import { ruleCheck } from "../../packages/validation/src/engine/rule-check.ts";
import { idsCheck, parseIds } from "../../packages/validation/src/ids/index.ts";
import { cnStorageRules } from "../../packages/validation/src/profiles/cn-storage/index.ts";
import { CASES } from "../support/cases/cn-storage-cases.ts";
import { globalCases } from "../support/cases/global-cases.ts";
import { drawCases, SCHEMA_NAMES } from "../support/cases/rule-cases.ts";
import { entity, facet, idsText, specification } from "../support/models/ids-text.ts";
import { a, draw } from "../support/models/sketch.ts";
import { mistranslated } from "../support/translation.ts";

/** One for each wording: messages that differ only in numbers read alike. */
function messagesOf(bytes, checks?) {
  const findings = checkModel(ModelState.open(readStep(bytes)).graph, checks);
  return [...new Map(findings.map(({ message }) => [message.replace(/\d+|Ifc\w+/g, ""), message])).values()];
}

test.each(SCHEMA_NAMES)("the findings of the rule cases of %s read in Chinese", async (schemaName) => {
  const files = [await drawCases(schemaName), ...globalCases(schemaName)];
  const messages = files.flatMap(({ bytes }) => messagesOf(bytes));
  expect(messages.length).toBeGreaterThan(200);
  expect(mistranslated(messages)).toEqual([]);
});

test("the findings of the storage standard keep only their Chinese half", () => {
  const sketches = CASES.map(([, , type, breaks]) => a(type, breaks));
  const messages = messagesOf(draw("IFC4", sketches).bytes, [ruleCheck(cnStorageRules)]);
  expect(messages.length).toBeGreaterThan(20);
  expect(mistranslated(messages)).toEqual([]);
  expect(messages.filter((message) => !/^Ifc\w+ #\d+.*（存储标准第 .*）。$/.test(translate(message, "zh")))).toEqual(
    [],
  );
});

test.each(["needs an ObjectPlacement", "Doors and windows, at least 2", 'Door 36" or more', "A: has no parts. B"])(
  "the name %s stays as its author wrote it",
  (Name) => {
    const messages = messagesOf(
      draw("IFC4", [a("IfcWall", { Name }), a("IfcProject", { Name }), a("IfcProject", { Name })]).bytes,
    );
    expect(messages.filter((message) => message.includes(Name)).length).toBeGreaterThan(1);
    expect(mistranslated(messages)).toEqual([]);
  },
);

test.each(["At least 30 minutes", "Use EI 30, at least 2 layers and no Glass. The file is empty"])(
  "the instructions of an IDS, %s, stay as their author wrote them",
  (instructions) => {
    const value = { enumeration: ["EI 30", "one of two"], pattern: "EI.*" };
    const fireRating = { propertySet: "Pset_DoorCommon", baseName: "FireRating", value };
    const requirement = facet("property", fireRating, `dataType="IFCLABEL" instructions="${instructions}"`);
    const ids = parseIds(Buffer.from(idsText(specification(entity("IFCDOOR"), requirement))), "Brief");
    const messages = messagesOf(draw("IFC4", [a("IfcDoor", { Name: "Door" })]).bytes, [idsCheck(ids)]);
    expect(messages).toHaveLength(1);
    expect(mistranslated(messages, () => [instructions])).toEqual([]);
  },
);

test("the reason of a lock stays as its holder wrote it", () => {
  const english =
    "IfcWall #3 is locked by bob: Walls and doors, at least 2 (and 4 more). Only the holder or an admin can unlock";
  expect(translate(english, "zh")).toBe(
    "IfcWall #3 已被 bob 锁定：Walls and doors, at least 2（另有 4 项）。只有持有者或管理员可以解锁",
  );
});
