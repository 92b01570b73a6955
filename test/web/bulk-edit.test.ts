import type { Page } from "playwright-core";
import { expect, test } from "vitest";
import { PATIENTLY, useEditor } from "../support/browser.ts";
import { crowdedModel } from "../support/models/crowded-model.ts";

const editor = useEditor();
const wall = (n: number) => String(n + 9).padStart(22, "0");
const soon = <T>(read: () => Promise<T>) => expect.poll(read, PATIENTLY);
const field = (page: Page, name: string) => page.locator(".inspector").getByLabel(name, { exact: true });
const row = (page: Page, name: string) => page.getByRole("treeitem", { name, exact: true });
const now = (page: Page) => page.locator('[data-field="present-values"] .inspector-text').innerText();
const press = (page: Page, name: string) => page.getByRole("button", { name, exact: true }).click();
const status = (page: Page) => page.locator(".inspector-submit").getByRole("status").innerText();
const length = (value: number, type = "IfcLengthMeasure") => ({ type, value });
const set = (n: number, value: unknown, name = "Width", pset = "Survey") => ({
  op: "setProperty",
  id: wall(n),
  pset,
  name,
  value,
});

async function asBo(model: string, ...ops: object[]) {
  const { status, body } = await editor.server.commit(
    model,
    ops,
    await editor.server.makeToken("bo").then(({ token }) => ({ token })),
  );
  expect(status, body.detail).toBe(201);
}

/** A model of so many walls, all selected. */
async function selectWalls(model: string, { count, file }: { count: number; file?: string }, ...ops: object[]) {
  await editor.server.importModel(model, file ?? crowdedModel(count));
  await asBo(model, ...ops);
  const page = await editor.open({ path: `/models/${model}` });
  await row(page, "Storey").locator(".tree-twist").click();
  await row(page, "IfcWall").click();
  await page.getByRole("heading", { name: `${count} selected` }).waitFor();
  return page;
}

async function choose(page: Page, pset = "Survey", name = "Width") {
  await field(page, "Property set").selectOption(pset);
  await field(page, "Property").selectOption(name);
}

async function apply(page: Page, text: string) {
  await field(page, "Value").fill(text);
  await page.keyboard.press("Enter");
}

async function stored(model: string, name = "Width") {
  const walls = await Promise.all([1, 2, 3].map((n) => editor.server.entity(model, wall(n))));
  return walls.map(({ propertySets }) => {
    const found = propertySets.flatMap(({ properties }) => properties).find((each) => each.name === name);
    return found && `${found.type} ${found.valueType} ${JSON.stringify(found.value)}`;
  });
}

test("a length that is typed with the default kind stays a length, and a quantity a quantity", async () => {
  const area = { type: "IfcQuantityArea", attributes: { AreaValue: 4 } };
  const given = [set(1, length(1)), set(2, length(2, "IfcPositiveLengthMeasure")), set(1, area, "Face", "Takeoff")];
  const page = await selectWalls("kinds", { count: 3 }, ...given);
  await field(page, "Property set").selectOption({ label: "Another…" });
  await field(page, "Name of the set").fill("Survey");
  await field(page, "Name of the property").fill("Width");
  await apply(page, "2.5");
  await soon(() => stored("kinds")).toEqual(
    ["Length", "PositiveLength", "Length"].map((kind) => `IfcPropertySingleValue Ifc${kind}Measure 2.5`),
  );
  await apply(page, "wide");
  await page.getByRole("alert").getByText("“wide” is not a number").waitFor();

  await choose(page, "Takeoff", "Face");
  await apply(page, "12");
  await soon(() => stored("kinds", "Face")).toEqual(Array(3).fill("IfcQuantityArea IfcAreaMeasure 12"));
});

test("one number is not set on values of different units", async () => {
  const inUnit = (Prefix: string | null) => ({
    type: "IfcPropertySingleValue",
    attributes: {
      NominalValue: length(3),
      Unit: { type: "IfcSIUnit", attributes: { UnitType: "LENGTHUNIT", Prefix, Name: "METRE" } },
    },
  });
  const page = await selectWalls("units", { count: 2 }, set(1, inUnit("MILLI")), set(2, inUnit(null)));
  await choose(page);
  await soon(() => now(page)).toBe("1 × 3 mm\n1 × 3 m");
  await apply(page, "900");
  await page.getByRole("alert").getByText("different units (mm, m)").waitFor();
  expect((await editor.server.entity("units", wall(2))).properties.Survey.Width).toBe(3);
});

test("the form shows the selection's values, and a colleague's fresh one is a conflict", async () => {
  const page = await selectWalls("rivals", { count: 3 }, set(1, length(1)), set(2, length(1)));
  const widths = async () => (await stored("rivals")).map((each) => each?.split(" ").at(-1));
  await choose(page);
  await soon(() => now(page)).toBe("2 × 1\n1 without it");
  for (const [theirs, choice, expected] of [
    [7, "Keep theirs", ["1", "7", undefined]],
    [8, "Overwrite", ["5", "5", "5"]],
  ] as const) {
    await field(page, "Value").fill("");
    await field(page, "Value").fill("5");
    await asBo("rivals", set(2, theirs));
    await soon(() => now(page)).toContain(`1 × ${theirs}`);
    await press(page, "Apply to 3");
    const note = page.locator(".inspector").getByRole("alert");
    expect(await note.innerText()).toMatch(new RegExp(`bo changed .*“${theirs}”`));
    expect(await status(page)).toBe("");
    await note.getByRole("button", { name: choice }).click();
    await soon(widths).toEqual(expected);
  }

  await asBo("rivals", set(3, 9));
  await soon(() => now(page)).toBe("2 × 5\n1 × 9");
  await apply(page, "6");
  await soon(widths).toEqual(["6", "6", "6"]);
});

test("“Saved” goes after an undo, and with another selection", async () => {
  const page = await selectWalls("status", { count: 3 }, set(1, length(1)));
  await choose(page);
  await apply(page, "4");
  await soon(() => status(page)).toBe("Saved in revision 3.");
  await page.keyboard.press("Control+z");
  await soon(() => now(page)).toBe("1 × 1\n2 without it");
  await page.getByText("Revision 4").waitFor();
  expect(await status(page)).toBe("");

  await press(page, "Apply to 3");
  await soon(() => status(page)).toBe("Saved in revision 5.");
  await row(page, "Wall 3").click({ modifiers: ["Control"] });
  await soon(() => now(page)).toBe("2 × 4");
  expect(await status(page)).toBe("");
});

test("a thousand walls are read in a few requests, and set in one commit", async () => {
  const page = await selectWalls(
    "many",
    { count: 1000 },
    ...Array.from({ length: 8 }, (_, at) => set(at + 1, length(at + 1))),
  );
  const asked: string[] = [];
  page.on("request", (request) => /\/(entities|property-)/.test(request.url()) && asked.push(request.url()));
  await choose(page);
  await soon(() => now(page)).toMatch(/^(1 × \d\n){6}2 with other values\n992 without it$/);
  await apply(page, "0.3");
  await soon(() => now(page)).toBe("1000 × 0.3");
  await soon(() => status(page)).toBe("Saved in revision 3.");
  expect(asked.length).toBeLessThan(6);
});

test("of two sets with one name, the one that has the property is written", async () => {
  const sets = ["Width", "Depth"].flatMap((name, at) => [
    `#9${at}1=IFCPROPERTYSINGLEVALUE('${name}',$,IFCLENGTHMEASURE(1.),$);`,
    `#9${at}2=IFCPROPERTYSET('${wall(100 + at)}',$,'Survey',$,(#9${at}1));`,
    `#9${at}3=IFCRELDEFINESBYPROPERTIES('${wall(200 + at)}',$,$,$,(#10),#9${at}2);`,
  ]);
  const file = crowdedModel(3)
    .toString()
    .replace("#10=", `${sets.join("\n")}\n#10=`);
  const page = await selectWalls("namesakes", { count: 3, file }, set(2, length(2)));
  await choose(page);
  await apply(page, "4");
  await soon(() => stored("namesakes")).toEqual(Array(3).fill("IfcPropertySingleValue IfcLengthMeasure 4"));
});

test("the routes read a type's values, name what is missing, and refuse too many keys", async () => {
  const [south, type] = ["01BCGp0Yocu5MSarxaIOll", "0lDLyUiHvbeV7l02qVi6KP"];
  const { token } = await editor.server.makeToken("vi", "viewer");
  const ask = (route: string, body: object) =>
    editor.server.call("POST", `/v1/models/example/property-${route}`, { token, body });
  const read = async () => (await ask("values", { keys: [south, "gone"], pset: "Sound", name: "Rating" })).body;
  const rating = { op: "setProperty", pset: "Sound", name: "Rating" };
  await asBo("example", { ...rating, id: type, value: "Rw 50" });
  expect(await read()).toMatchObject({ revision: 2, missing: ["gone"], values: [{ key: south, value: "Rw 50" }] });
  expect((await ask("names", { keys: [south] })).body.sets).toContainEqual({ name: "Sound", properties: ["Rating"] });
  await asBo("example", { ...rating, id: south, value: "Rw 55" });
  expect((await read()).values).toMatchObject([{ value: "Rw 55" }]);
  expect((await ask("names", { keys: Array(100_001).fill("a") })).status).toBe(400);
});
