import { expect, test } from "vitest";
import { attachIds, setIdsLevel } from "#validation";
import { entity, facet, idsText, specification } from "../support/models/ids-text.ts";
import { EDITOR_A, outcome, rename, startSite, wallsFile } from "../support/store.ts";

const requiring = (attribute: string, requirements = 1) =>
  specification(entity("IFCWALL"), facet("attribute", { name: attribute }).repeat(requirements));
const idsOf = (count: number, each: string) => Buffer.from(idsText(...Array(count).fill(each)));
const tooLarge = (text) => ({ problem: { code: "too-large", detail: expect.stringContaining(text) } });

async function modelOf(walls: number) {
  const store = await (await startSite()).open();
  await store.importModel({ name: "m", bytes: wallsFile(walls), author: EDITOR_A });
  const model = await store.model("m");
  return { model, change: (settings) => model.changeSettings({ message: "", settings }, EDITOR_A) };
}

test("an IDS file of 4,000 specifications that all walls fail is refused, also when it is turned on later", async () => {
  const { model, change } = await modelOf(250);
  const failing = idsOf(4000, requiring("Tag"));
  const refusal = tooLarge(
    '"a.ids" gives this model more than 100000 findings, which is the limit. It passes that at specification 401 of 4000',
  );
  await expect(change(attachIds("a.ids", failing))).rejects.toMatchObject(refusal);
  expect(await outcome(change(attachIds("a.ids", failing, "off")))).toBe(2);
  await expect(change((state) => setIdsLevel(state, "a.ids", "warn"))).rejects.toMatchObject(refusal);
  expect(await outcome(model.commit(rename("After"), EDITOR_A))).toBe(3);
});

test("the limit counts what fails, and grows with the model", async () => {
  const { change } = await modelOf(2100);
  expect(await outcome(change(attachIds("met.ids", idsOf(1, requiring("Name", 51)))))).toBe(2);
  await expect(change(attachIds("failed.ids", idsOf(1, requiring("Tag", 51))))).rejects.toMatchObject(
    tooLarge("more than 105050 findings"),
  );
});

test("a file in force stays usable when its findings pass the limit", async () => {
  const { model, change } = await modelOf(1);
  const bytes = idsOf(1, requiring("Tag", 1000));
  await change(attachIds("a.ids", bytes));
  const ops = Array.from({ length: 100 }, () => ({ op: "create", type: "IfcWall" }));
  await model.commit({ ops }, EDITOR_A);
  expect(await outcome(change(attachIds("b.ids", bytes)))).toBe("too-large");
  expect(await outcome(change(attachIds("c.ids", idsOf(1, requiring("Name")))))).toBe(4);
  expect(await outcome(change(attachIds("a.ids", bytes, "refuse")))).toBe(5);
});
