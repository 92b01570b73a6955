import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { runCli, scratchFolder } from "../support/cli.ts";
import { seeded } from "../support/editor.ts";
import { startNats } from "../support/nats.ts";
import { startServer } from "../support/server.ts";
import { block, blocksFile, clashSite, DUCTS_AND_WALLS } from "../support/sites/clash-site.ts";

test.each(["Level", "NATS"])(
  "after seeded edits and a restart, kept results equal a run from nothing: %s",
  async (log) => {
    const nats = log === "NATS" ? await startNats() : undefined;
    const own = await startServer({ nats: nats?.url });
    onTestFinished(async () => {
      await own.stop();
      await nats?.stop();
    });
    const random = seeded(log.length);
    const spot = (reach: number) => [reach, reach, 0].map((most) => Math.round(random() * most * 100) / 100);
    const step = () => spot(2).map((value, axis) => (axis < 2 ? value - 1 : 0));
    const scatter = (from: number) => Array.from({ length: 16 }, (_, at) => block(from + at, `B${from + at}`, spot(6)));
    const [walls, ducts] = [scatter(0), scatter(100)];
    const { path, wallModel, ductModel, ok, list, move } = await clashSite(own, "seeded", walls, ducts);
    const pick = <Item>(items: Item[]) => items[Math.floor(random() * items.length)];
    const pairsOf = ({ clashes }) =>
      clashes.map(({ a, b, kind, depth, point }) => JSON.stringify([a, b, kind, depth, point])).sort();

    for (let round = 0; round < 4; round++) {
      for (let moves = 0; moves < 5; moves++) await move(wallModel, pick(walls), step());
      await own.commit(wallModel, [{ op: "delete", id: walls.splice(round, 1)[0].key }]);
      await ok("POST", `/v1/models/${wallModel}/branches`, { name: `b${round}` });
      await move(wallModel, walls[0], step(), undefined, `?branch=b${round}`);
      await move(wallModel, walls[1], step());
      await ok("POST", `/v1/models/${wallModel}/branches/b${round}/merge`, {});
      ducts.splice(
        round,
        2,
        { ...ducts[round], at: spot(6), size: [2, 0.5, 1] },
        block(200 + round, `N${round}`, spot(6)),
      );
      await ok("POST", `/v1/models/${ductModel}/pushes?base=${round + 1}`, blocksFile("IFCDUCTSEGMENT", ducts));
      if (round === 1) await own.restart();

      const kept = await list();
      await ok("PUT", `${path}/clash-tests/fresh`, DUCTS_AND_WALLS);
      expect(pairsOf(kept)).toEqual(pairsOf(await list("", "fresh")));
      await ok("DELETE", `${path}/clash-tests/fresh`);
      expect(kept.clashes.length).toBeGreaterThan(3);
    }
    const all = await list("&status=all");
    expect(all.clashes.filter(({ status }) => status === "ended").length).toBeGreaterThan(5);
    for (const { history } of all.clashes) {
      expect(history.map(({ kind }) => kind)).toEqual(history.map((_, at) => (at % 2 ? "ended" : "found")));
      for (const { revision } of history.slice(1)) expect(revision).toBeGreaterThan(1);
    }
    await own.restart();
    expect(await list("&status=all")).toEqual(all);
    expect(await ok("GET", `${path}/verify`)).toMatchObject({ ok: true });
  },
);

test("clashes go through a backup onto NATS, where two nodes record a commit once", async () => {
  const [source, nats] = [await startServer(), await startNats()];
  const servers = [source];
  onTestFinished(async () => {
    for (const server of servers) await server.stop();
    await nats.stop();
  });
  const duct = block(2, "Duct", [0.9, 0, 0]);
  const { path, ductModel, ok, first } = await clashSite(source, "kept", [block(1, "Wall", [0, 0, 0])], [duct]);
  const clashPath = `${path}/clashes/${first.clashes[0].id}`;
  const accepted = await ok("PUT", `${clashPath}/acceptance`, { reason: "Sleeved" });
  const backup = join(scratchFolder(), "backup");
  const env = { IFCSYNC_SERVER: source.url, IFCSYNC_TOKEN: source.token };
  expect(await runCli(["backup", backup], { env })).toMatchObject({ code: 0 });
  expect(await runCli(["restore", backup, "--nats", nats.url])).toMatchObject({ code: 0 });

  const nodes = [await startServer({ nats: nats.url }), await startServer({ nats: nats.url })];
  servers.push(...nodes);
  const read = async (node) => (await node.call("GET", `${path}/clash-tests/ducts/clashes?wait=true&status=all`)).body;
  expect((await read(nodes[0])).clashes).toEqual([accepted]);
  await nodes[1].commit(ductModel, [{ op: "move", id: duct.key, by: [1, 0, 0] }]);
  for (const { clashes } of await Promise.all(nodes.map(read))) {
    expect(clashes[0].history).toMatchObject([{ kind: "found" }, { kind: "accepted" }, { kind: "ended", revision: 2 }]);
  }
});
