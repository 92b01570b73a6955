import { expect, test } from "vitest";
import type { LiveModel } from "#store";
import { pushFile } from "../../packages/store/src/push/push.ts";
import { EDITOR_A, EDITOR_B, importWalls, intercept, rename, startSite, wallKey, wallsFile } from "../support/store.ts";

const at = (minute: number): string => `2026-01-05T09:${minute}:00.000Z`;

/** A push is decided, then its file is stored, and then it lands. `meanwhile` runs while the file is stored. */
async function pushAt(minute: number, meanwhile: (model) => Promise<unknown> = async () => {}) {
  const site = await startSite();
  let now = at(20);
  let model: LiveModel | undefined;
  const putBlob = async (...args) => {
    if (model) {
      now = at(minute + 1);
      await meanwhile(model);
    }
    return site.log.putBlob(...args);
  };
  const store = await site.open(intercept(site.log, { putBlob }), { clock: () => new Date(now) });
  model = await importWalls(store);
  now = at(minute);
  const bytes = Buffer.from(String(wallsFile()).replace("'Wall'", "'Pushed'"));
  const commit = await pushFile(store, model, { bytes, author: EDITOR_A });
  return { commit, names: [1, 2].map((n) => model.state.entity(wallKey(n)).attributes.Name) };
}

test("a push that nothing overtakes lands as it was first decided", async () => {
  expect(await pushAt(30)).toMatchObject({ commit: { revision: 2, time: at(30) }, names: ["Pushed", "Wall"] });
});

test("a push is decided again after another commit", async () => {
  const pushed = await pushAt(30, (model) => model.commit(rename("Edited", wallKey(2)), EDITOR_B));
  expect(pushed).toMatchObject({ commit: { revision: 3, time: at(31) }, names: ["Pushed", "Edited"] });
});

test("a push is not dated before the revision that it follows", async () => {
  expect((await pushAt(10)).commit).toMatchObject({ revision: 2, time: at(20) });
});
