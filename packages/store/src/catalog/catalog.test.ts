import { expect, test } from "vitest";
import { importWalls, startSite } from "../../../../test/support/store.ts";

test("a project's models follow moves, renames, archiving and deletion", async () => {
  const store = await (await startSite()).open();
  const { catalog } = store;
  const names = (models) => models.map(({ name }) => name);
  for (const name of ["c", "b", "a", "gone"]) {
    await importWalls(store, name);
    await catalog.updateModel(name, { project: "Caf\u00e9" });
  }
  expect(names(catalog.modelsOf("Cafe\u0301"))).toEqual(["a", "b", "c", "gone"]);

  await catalog.updateModel("a", { name: "z" });
  await catalog.updateModel("b", { project: "other" });
  for (const name of ["c", "gone"]) await catalog.updateModel(name, { archived: true });
  await store.deleteModel("gone");
  expect(names(catalog.modelsOf("Caf\u00e9"))).toEqual(["c", "z"]);
  expect(names(catalog.activeModelsOf("Caf\u00e9"))).toEqual(["z"]);
  expect(names(catalog.modelsOf("other"))).toEqual(["b"]);

  await catalog.updateModel("b", { project: null });
  expect(catalog.hasProject("other")).toBe(false);
});
