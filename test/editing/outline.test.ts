import { expect, test } from "vitest";
import { useTeam } from "../support/clients.ts";
import { modelPath } from "../support/server.ts";

const team = useTeam();
const get = (query = "") => team.server.call("GET", `${modelPath(team.model)}/outline?${query}`);
const nodesOf = ({ classes, holders, rows }) =>
  rows.map(([key, ifcClass, name, parent, groups, elevation]) => ({
    key,
    ...classes[ifcClass],
    name,
    parent: holders[parent],
    groups: groups.map((group) => holders[group]),
    elevation,
  }));

test("the outline has every object and type, in the place that its entity reports", async () => {
  const nodes = nodesOf((await get()).body);
  const entities = await team.server.entities(team.model, "IfcObjectDefinition");
  expect(nodes.map(({ key, type }) => [key, type])).toEqual(entities.map(({ key, type }) => [key, type]));
  const { container, attributes } = await team.entity(team.wall);
  expect(nodes).toContainEqual(expect.objectContaining({ key: team.wall, name: attributes.Name, parent: container }));
  const { Elevation } = (await team.entity(team.storeys[1])).attributes;
  expect(nodes.find(({ key }) => key === team.storeys[1])).toMatchObject({ kind: "place", elevation: Elevation });
});

test("pages add up to the whole", async () => {
  const nodes = [];
  let after: string;
  do {
    const { body } = await get(`limit=7${after ? `&after=${after}` : ""}`);
    expect(body.rows.length).toBeLessThanOrEqual(7);
    nodes.push(...nodesOf(body));
    after = body.next;
  } while (after);
  expect(nodes).toEqual(nodesOf((await get()).body));
});

test("keys pick entities as they are now, and leave out the deleted", async () => {
  const system = "0".repeat(22);
  await team.server.commit(team.model, [
    { op: "create", type: "IfcSystem", globalId: system, attributes: { Name: "Heating" } },
    { op: "assign", id: team.wall, group: system },
    { op: "delete", id: team.otherWall },
  ]);
  expect(nodesOf((await get(`keys=${[system, team.wall, team.otherWall]}`)).body)).toMatchObject([
    { key: team.wall, groups: expect.arrayContaining([system]) },
    { key: system, kind: "system", name: "Heating", parent: undefined },
  ]);
});

test("too many keys, and a page that is none, are refused", async () => {
  expect((await get(`keys=${Array(201).fill("a")}`)).body.detail).toContain("at most 200");
  expect((await get("after=soon")).status).toBe(400);
});
