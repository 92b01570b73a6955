import { expect } from "vitest";
import { branches, project } from "#client";

/** All that a first start promises, with its meshes and its clash. */
export async function expectExampleProject(server: string, token: string): Promise<void> {
  const get = (path: string) => fetch(`${server}/v1/models/${path}`, { headers: { authorization: `Bearer ${token}` } });
  const read = async (path: string) => JSON.parse(await (await get(path)).text());
  const example = project({ server, token, project: "example" });
  const { models } = await example.summary();
  expect([...models].sort()).toEqual(["example", "example-services", "example-structure"]);
  for (const model of models) {
    const { findings } = await read(`${model}/findings`);
    const doors = Array(model === "example" ? 4 : 0).fill(expect.stringContaining("FireRating"));
    expect(findings.map(({ message }) => message)).toEqual(doors);
    const { elements, unmeshed, packs } = await read(`${model}/scene`);
    expect([elements.length > 5, unmeshed]).toEqual([true, []]);
    const pack = await get(`${model}/meshes/${packs[0]}`);
    expect([pack.status, (await pack.arrayBuffer()).byteLength > 100]).toEqual([200, true]);
  }
  expect((await example.scheduleTable("doors")).rows).toHaveLength(5);
  const { clashes } = await example.clashes("services-structure", { wait: true });
  expect(clashes).toMatchObject([{ a: { name: "Kitchen extract duct" }, b: { name: "Beam B2" } }]);
  expect((await example.issues()).issues).toMatchObject([{ status: "Open", clashes: [clashes[0].id] }]);
  const services = branches({ server, token, model: "example-services" });
  expect(await services.list()).toMatchObject([{ name: "lower-duct", by: "example-services-engineer" }]);
  const { changes, mergeable } = await services.review("lower-duct");
  expect([changes.length, mergeable]).toEqual([3, false]);
}
