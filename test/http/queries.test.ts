import { beforeAll, describe, expect, test } from "vitest";
import { addressPolicy } from "#addresses";
import { runCli } from "../support/cli.ts";
import { A, B, C, DOOR, LONE, smallModel } from "../support/models/small-model.ts";
import { startNats } from "../support/nats.ts";
import { eventually, startReceiver, subscribe } from "../support/receiver.ts";
import { startServer, type TestServer } from "../support/server.ts";

const rate = (id, value) => [{ op: "setProperty", id, pset: "Pset_WallCommon", name: "FireRating", value }];
const RATED = "IfcWall, Pset_WallCommon.FireRating=EI30";

describe.each(["Level", "NATS"])("on %s", (kind) => {
  let server: TestServer;
  beforeAll(async () => {
    const nats = kind === "NATS" ? await startNats() : undefined;
    server = await startServer({ nats: nats?.url, webhookAddresses: addressPolicy(true) });
    return async () => {
      await server.stop();
      await nats?.stop();
    };
  });

  async function site(model: string) {
    await server.importModel(model, smallModel("IFC4"));
    const post = (route, body) => server.call("POST", `/v1/models/${model}/${route}`, { body });
    const keys = async (where, at = undefined) => (await post("selections", { where, at })).body.keys;
    return { post, keys };
  }

  test("a query follows commits, goes back in time, pages, and places its mistakes", async () => {
    const { post, keys } = await site("follow");
    expect(await keys(RATED)).toEqual([A, B, C]);
    await server.commit("follow", rate(B, "EI90"));
    expect((await post("selections", { where: RATED })).body).toEqual({ revision: 2, keys: [A, C] });
    expect(await keys(RATED, "1")).toEqual([A, B, C]);

    const list = async (query) => server.call("GET", `/v1/models/follow/entities?${new URLSearchParams(query)}`);
    const { body: first } = await list({ where: RATED, limit: 1 });
    const { body: second } = await list({ where: RATED, after: first.next });
    expect([...first.entities, ...second.entities].map(({ key }) => key)).toEqual([A, C]);
    expect((await list({ where: "location=Ground", type: "IfcDoor" })).body.entities).toMatchObject([{ key: DOOR }]);
    expect(await list({ where: "IfcDoor, IfcWal" })).toMatchObject({
      status: 400,
      body: { mistake: { start: 9, end: 15, near: ["IfcWall"] } },
    });
    const { options } = (await post("completions", { text: "IfcWall, Pset_WallCommon.FireRating=EI" })).body;
    expect(options.map(({ text, count }) => `${text} ${count}`)).toEqual(["EI30 2", "EI90 1"]);
  });

  test("a query asks who changed an entity, since when, and which findings it has", async () => {
    const { post, keys } = await site("facts");
    const [ana, bo] = await Promise.all(["ana", "bo"].map((user) => server.makeToken(user)));
    await server.commit("facts", rate(A, "EI60"), { token: ana.token });
    await server.commit("facts", rate(A, "EI90"), { token: bo.token });
    await server.commit("facts", [{ op: "remove", id: "#100", attribute: "RelatedElements", values: [{ ref: C }] }], {
      token: ana.token,
    });
    expect(await keys("IfcWall, changedBy=ana")).toEqual([A, C]);
    expect(await keys("IfcWall, changedBy=ana", "3")).toEqual([A]);
    expect(await keys("IfcWall, changedBy=ana, changedSince=2")).toEqual([C]);
    expect(await keys("IfcWall, changedSince=2000-01-01")).toEqual([A, C]);
    expect(await keys("IfcWall, changedSince!=3")).toEqual([A, B, LONE]);
    expect(await keys("IfcWall, changedBy=NULL")).toEqual([B, LONE]);
    expect((await post("selections", { where: "changedSince=99" })).body.mistake).toMatchObject({ start: 13 });

    const { findings } = (await server.call("GET", `/v1/models/facts/findings?entity=${C}`)).body;
    const { rule } = findings.find((each) => each.kind === "structure");
    expect(await keys(`IfcWall, finding=${rule}`)).toEqual([C]);
    expect(await keys(`IfcWall, finding=${rule}`, "3")).toEqual([]);
  });

  test("a webhook hears of what enters, stays in and leaves its query's selection", async () => {
    await site("hook");
    const receiver = await subscribe(server, "hook", { filter: { where: RATED } });
    await server.commit("hook", rate(LONE, "EI60"));
    await server.commit("hook", rate(LONE, "EI30"));
    await server.commit("hook", [{ op: "set", id: DOOR, attribute: "Name", value: "other" }]);
    await server.commit("hook", rate(A, "EI60"));
    await server.commit("hook", rate(A, "EI90"));
    await server.commit("hook", [{ op: "delete", id: B }]);
    await eventually(() => expect(receiver.accepted()).toEqual([3, 5, 7]));
    expect(receiver.calls.map(({ data }) => data.changes.map(({ key }) => key))).toEqual([[LONE], [A], [B]]);

    const { url } = await startReceiver();
    const flags = ["--server", server.url, "--token", server.token, "--json"];
    const add = (where) => runCli(["webhook", "create", "hook", "--url", url, "--where", where, ...flags]);
    expect(JSON.parse((await add(RATED)).stdout).filter.where).toBe(RATED);
    const refused = await add("IfcWal");
    expect(refused.stdout + refused.stderr).toContain("Did you mean IfcWall?");
  });
});
