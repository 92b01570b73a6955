import type { Page } from "playwright-core";
import { expect, test } from "vitest";
import { PATIENTLY, useEditor } from "../support/browser.ts";
import { lookAt } from "../support/canvas.ts";
import { stepFile } from "../support/models/building.ts";

const BLOCK = "0Block0000000000000000";
const PROJECT = "/v1/projects/yard";

/** A cube of two metres, `x` metres from the origin, in a file whose unit is the metre or the millimetre. */
function cube(name: string, x: number, perMetre: 1 | 1000): Buffer {
  const length = (metres: number) => `${metres * perMetre}.`;
  return stepFile("IFC4", [
    `#1=IFCSIUNIT(*,.LENGTHUNIT.,${perMetre === 1 ? "$" : ".MILLI."},.METRE.);`,
    "#2=IFCUNITASSIGNMENT((#1));",
    "#3=IFCCARTESIANPOINT((0.,0.,0.));",
    "#4=IFCAXIS2PLACEMENT3D(#3,$,$);",
    "#5=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-5,#4,$);",
    "#6=IFCPROJECT('0Project00000000000000',$,'Yard',$,$,$,$,(#5),#2);",
    "#7=IFCLOCALPLACEMENT($,#4);",
    `#8=IFCBUILDINGSTOREY('0Storey000000000000000',$,'Ground',$,$,#7,$,$,.ELEMENT.,0.);`,
    "#9=IFCRELAGGREGATES('0Aggregates00000000000',$,$,$,#6,(#8));",
    `#10=IFCCARTESIANPOINT((${length(x)},0.,0.));`,
    "#11=IFCAXIS2PLACEMENT3D(#10,$,$);",
    "#12=IFCLOCALPLACEMENT(#7,#11);",
    `#13=IFCRECTANGLEPROFILEDEF(.AREA.,$,$,${length(2)},${length(2)});`,
    "#14=IFCDIRECTION((0.,0.,1.));",
    `#15=IFCEXTRUDEDAREASOLID(#13,#4,#14,${length(2)});`,
    "#16=IFCSHAPEREPRESENTATION(#5,'Body','SweptSolid',(#15));",
    "#17=IFCPRODUCTDEFINITIONSHAPE($,$,(#16));",
    `#18=IFCWALL('${BLOCK}',$,'${name}',$,$,#12,#17,$,$);`,
    "#19=IFCRELCONTAINEDINSPATIALSTRUCTURE('0Contains0000000000000',$,$,$,(#18),#8);",
  ]);
}

type Colour = (red: number, green: number, blue: number) => boolean;
const warm: Colour = (r, g, b) => r > g && r - b > 50;
const green: Colour = (r, g, b) => g - r > 35 && g > b;
const find = async (page: Page, colour: Colour) => (await lookAt(page)).find(colour);
const amount = (page: Page, colour: Colour) => expect.poll(async () => (await find(page, colour)).count, PATIENTLY);

const editor = useEditor();

test("a project's models share a scene and a tree, move and undo together, and are offset, measured and cut", async () => {
  const { server } = editor;
  await server.call("PUT", "/v1/models/east?project=yard", { body: cube("East block", 5, 1000) });
  await server.call("PUT", "/v1/models/west?project=yard", { body: cube("West block", 0, 1) });
  await server.call("POST", `${PROJECT}/milestones`, { body: { name: "Tender", state: "published" } });
  const places = () =>
    Promise.all(
      ["east", "west"].map(async (model) => {
        const { elements } = (await server.call("GET", `/v1/models/${model}/scene`)).body;
        return elements[0].matrix.slice(12, 15);
      }),
    );
  const page = await editor.open({
    token: server.token,
    path: "/projects/yard",
    webgl: true,
    viewport: { width: 1200, height: 560 },
  });
  const press = (name: string) => page.getByRole("button", { name, exact: true }).click();
  const drawn = () => page.locator('.view[aria-busy="false"] canvas[aria-busy="false"]').waitFor();
  await page.getByRole("link", { name: "3D view" }).click();
  await page.getByRole("button", { name: "Hide east" }).waitFor();
  await page.getByRole("button", { name: "Hide west" }).waitFor();
  await press("Colour by model");
  await drawn();
  await amount(page, green).toBeGreaterThan(3000);
  const [east, west] = [warm, green].map((await lookAt(page)).find);
  expect(east.x).toBeGreaterThan(west.x + 100);

  // The two blocks have one GlobalId, so only their model tells them apart.
  await page.mouse.click(east.x, east.y);
  await page
    .getByRole("tree", { name: "east" })
    .getByRole("treeitem", { name: "East block", selected: true })
    .waitFor();
  await page.getByRole("heading", { name: "East block" }).waitFor();
  await page.keyboard.down("Shift");
  await page.mouse.click(west.x, west.y);
  await page.keyboard.up("Shift");
  await page.getByRole("form", { name: "Move together" }).getByLabel("Move along Y").fill("0.5");
  await page.keyboard.press("Enter");
  await expect.poll(places, PATIENTLY).toEqual([
    [5, 0.5, 0],
    [0, 0.5, 0],
  ]);
  await press("Undo");
  await expect.poll(places, PATIENTLY).toEqual([
    [5, 0, 0],
    [0, 0, 0],
  ]);
  await page.getByRole("treeitem", { name: "West block" }).click();
  await page.getByText("1 selected").waitFor();
  await page.keyboard.press("Escape");

  await press("Hide east");
  await amount(page, warm).toBe(0);
  await press("Show or colour by query");
  await page.getByLabel("Query 1", { exact: true }).fill('IfcWall, Name="East block"');
  await amount(page, warm).toBeGreaterThan(3000);
  await press("Remove query 1");
  await press("Show east");

  await press("More for east");
  await page.getByRole("menuitem", { name: "Correct its position" }).click();
  await page.getByLabel("Z (m)").fill("0.25");
  await press("Save");
  await expect.poll(async () => (await find(page, warm)).y, PATIENTLY).toBeLessThan(east.y - 4);
  await server.commit("west", [{ op: "move", id: BLOCK, by: [0, 0, -0.5] }]);
  await expect.poll(async () => (await find(page, green)).y, PATIENTLY).toBeGreaterThan(west.y + 8);

  await page.getByLabel("Section by storey").selectOption({ index: 1 });
  await press("See the storey as a plan");
  await page.getByLabel("Section by storey").waitFor();
  await drawn();
  const plan = [warm, green].map((await lookAt(page)).find);
  expect(Math.abs(plan[0].y - plan[1].y)).toBeLessThan(2);
  await press("Measure a distance");
  for (const { x, y } of plan) await page.mouse.click(x, y);
  const measured = await page.locator(".view-measured").innerText();
  expect(Number(/X\s+([\d.]+) m/.exec(measured)?.[1])).toBeCloseTo(5, 1);
  await page.keyboard.press("Escape");

  await press("Cut a section");
  await press("Cut across X");
  await amount(page, warm).toBe(0);
  await press("Keep the other side");
  await amount(page, green).toBe(0);
  await amount(page, warm).toBeGreaterThan(3000);

  await page.getByRole("link", { name: "yard" }).click();
  await page.getByRole("link", { name: "Milestones" }).click();
  await press("See in 3D");
  await press("Colour by model");
  await amount(page, green).toBeGreaterThan(3000);
  await amount(page, warm).toBeGreaterThan(3000);
});
