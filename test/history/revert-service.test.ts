import { describe, expect, onTestFinished, test } from "vitest";
import { runCli } from "../support/cli.ts";
import { comparable, differences } from "../support/comparable.ts";
import { edit } from "../support/editor.ts";
import { A, B, C, guid, LONE, smallModel } from "../support/models/small-model.ts";
import { natsServerPath, startNats } from "../support/nats.ts";
import { startServer } from "../support/server.ts";

const M = "/v1/models/house";
const FILE = smallModel("IFC4");
const name = (id, value) => [{ op: "set", id, attribute: "Name", value }];

async function house(options = {}) {
  const server = await startServer(options);
  onTestFinished(() => server.stop());
  await server.importModel("house", FILE);
  const revert = (revision, body?, token?) => server.call("POST", `${M}/commits/${revision}/revert`, { body, token });
  const differsFrom = async (file) =>
    differences(comparable(edit(file).state), comparable(edit(await server.exportModel("house")).state));
  return { server, revert, differsFrom };
}

describe.each(["Level", "NATS"])("on %s", (log) => {
  test.skipIf(log === "NATS" && !natsServerPath())(
    "a revert lands once, and outlasts a restart and a rebuild",
    async () => {
      const nats = log === "NATS" ? await startNats() : undefined;
      if (nats) onTestFinished(() => nats.stop());
      const { server, revert, differsFrom } = await house(nats && { nats: nats.url });
      await server.commit("house", [{ op: "delete", id: LONE }]);
      await server.restart();
      const first = await revert(2, { id: "again" });
      expect(first).toMatchObject({
        status: 201,
        body: { revision: 3, message: "Revert revision 2", note: { reverts: 2 } },
      });
      expect((await revert(2, { id: "again" })).body).toEqual(first.body);
      await server.restart();
      expect(await differsFrom(FILE)).toEqual([]);
      expect((await server.commit("house", name(LONE, "Back"))).status).toBe(201);
      expect((await server.call("POST", `${M}/rebuild`)).body.matched).toBe(true);
    },
  );
});

test("reverts a pushed file, and keeps the work after it", async () => {
  const { server, revert, differsFrom } = await house();
  const elsewhere = edit(FILE);
  elsewhere.commit([
    { op: "delete", id: LONE },
    { op: "move", id: A, by: [1, 0, 0] },
    { op: "setProperty", id: B, pset: "Pset_WallCommon", name: "FireRating", value: "EI90" },
    { op: "set", id: "#130", attribute: "Green", value: 1, shared: true },
    { op: "create", type: "IfcWall", globalId: guid("new"), container: guid("ground") },
  ]);
  expect((await server.call("POST", `${M}/pushes?base=1`, { body: elsewhere.exported() })).status).toBe(201);
  const later = [{ op: "setProperty", id: B, pset: "Pset_WallCommon", name: "ThermalTransmittance", value: 0.5 }];
  await server.commit("house", later);
  expect((await revert(2)).body).toMatchObject({ revision: 4 });
  const alone = edit(FILE);
  alone.commit(later);
  expect(await differsFrom(alone.exported())).toEqual([]);
});

test("says why a commit is not reverted", async () => {
  const { server, revert } = await house();
  await server.commit("house", name(C, "x"));
  await server.call("PUT", `${M}/rules/sets/cn-storage`, { body: { enabled: true } });
  const { token } = await server.makeToken("editor-a");
  await server.commit("house", [{ op: "lock", id: C }], { token });
  const refusal = (code, words) => ({ code, detail: expect.stringContaining(words) });
  expect((await revert(1)).body).toMatchObject(refusal("nothing-to-revert", "the import"));
  expect((await revert(2)).body).toMatchObject(refusal("locked", "editor-a"));
  expect((await revert(3)).body).toMatchObject(refusal("nothing-to-revert", "only settings or locks"));
  expect((await revert(4)).body).toMatchObject(refusal("nothing-to-revert", "only settings or locks"));
  expect((await revert(5)).body).toMatchObject(refusal("not-found", "1 to 4"));
  expect((await revert(2, { acceptErrors: "yes" })).status).toBe(400);
  expect((await revert(2, undefined, (await server.makeToken("reader", "viewer")).token)).status).toBe(403);
});

test("the command lists the conflicts, or the changes", async () => {
  const { server } = await house();
  await server.commit("house", name(A, "x"));
  await server.commit("house", name(A, "y"));
  const env = { IFCSYNC_SERVER: server.url, IFCSYNC_TOKEN: server.token };
  const refused = await runCli(["revert", "house", "2"], { env });
  expect(refused).toMatchObject({ code: 1, stderr: expect.stringMatching(/changed Name of IfcWall .* in revision 3/) });
  const done = await runCli(["revert", "house", "3", "-m", "A slip"], { env });
  expect(done).toMatchObject({ code: 0, stdout: expect.stringMatching(/A slip.*Name: "y" -> "x".*as revision 4/s) });
});
