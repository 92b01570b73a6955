import { expect, it } from "vitest";
import { PATIENTLY, useEditor } from "../support/browser.ts";
import * as m from "../support/models/small-model.ts";

const editor = useEditor();
const soon = <T>(read: () => Promise<T>) => expect.poll(read, PATIENTLY);

async function select(model: string, name: string) {
  await editor.server.importModel(model, m.smallModel("IFC4"));
  const page = await editor.open({ path: `/models/${model}` });
  await page.getByRole("combobox", { name: /^Search name/ }).fill(name);
  await page.getByRole("treeitem", { name }).last().click();
  await page.locator(".inspector h2", { hasText: name }).waitFor();
  const dialog = page.getByRole("dialog");
  return {
    dialog,
    ask: () => page.locator(".inspector-heading").getByRole("button", { name: "Delete", exact: true }).click(),
    agree: dialog.getByRole("button", { name: "Delete", exact: true }),
    listed: (title: string) => dialog.getByRole("region", { name: title }).getByRole("listitem").allInnerTexts(),
    status: async (key: string) => (await editor.server.call("GET", `/v1/models/${model}/entities/${key}`)).status,
  };
}

it("lists what goes with a storey and the door that stays, and follows a colleague's edits", async () => {
  const { ask, agree, listed, status } = await select("storey", "Upper");
  await ask();
  await soon(() => listed("Will be deleted: 3")).toEqual([
    expect.stringMatching(/^1 × IfcBuildingStorey\nUpper/),
    expect.stringMatching(/^1 × IfcWall\nLone/),
    expect.stringMatching(/^1 × IfcOpeningElement\nOpening/),
  ]);
  expect(await listed("Will stay")).toEqual([expect.stringMatching(/^1 × IfcDoor · left without a host\nDoor/)]);

  await editor.server.commit("storey", [{ op: "contain", id: m.C, container: m.UPPER }]);
  await soon(async () => (await listed("Will be deleted: 4"))[0]).toMatch(/^2 × IfcWall\nC, Lone/);
  await agree.click();
  await soon(() => Promise.all([m.UPPER, m.C, m.OPENING, m.DOOR].map(status))).toEqual([404, 404, 404, 200]);
});

it("says offline that its list may be short, and deletes once the connection returns", async () => {
  const { dialog, ask, agree, listed, status } = await select("offline", "Lone");
  await editor.server.pause();
  await ask();
  await dialog.getByText("The server is out of reach").waitFor();
  expect(await listed("Will be deleted: at least 2")).toHaveLength(2);
  await agree.click();
  await editor.server.resume();
  await soon(() => Promise.all([m.LONE, m.DOOR].map(status))).toEqual([404, 200]);
});

it("gives the reason why the project cannot go, and does not offer it", async () => {
  const { dialog, ask, agree } = await select("project", "Project");
  await ask();
  await dialog.getByText("A model cannot do without its project").waitFor();
  expect(await agree.isDisabled()).toBe(true);
});

it("shows a storey that was raised above another in its new place in the tree", async () => {
  await editor.server.importModel("raised", m.smallModel("IFC4"));
  const page = await editor.open({ path: "/models/raised" });
  const order = async () => (await page.getByRole("treeitem").allInnerTexts()).join().match(/Ground|Upper/g) ?? [];
  await soon(order).toHaveLength(2);
  const before = await order();
  await editor.server.commit("raised", [{ op: "move", id: m.GROUND, by: [0, 0, 3.5] }]);
  await soon(order).toEqual(before.toReversed());
});
