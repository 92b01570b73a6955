import { afterAll, beforeAll, expect, test } from "vitest";
import { connect, project } from "#client";
import { runCli } from "../support/cli.ts";
import { startServer, type TestServer } from "../support/server.ts";
import { DUCT, INTO_WALL, LOW_DUCT, makeDuctSite, WALL } from "../support/sites/duct-site.ts";

let server: TestServer;
beforeAll(async () => {
  server = await startServer();
});
afterAll(() => server.stop());

const cli = (...args: string[]) => runCli(args, { env: { IFCSYNC_SERVER: server.url, IFCSYNC_TOKEN: server.token } });
const json = async (...args: string[]) => JSON.parse((await cli(...args, "--json")).stdout);

test("the SDK sets a test, reads and accepts its clashes, and offsets a model", async () => {
  const { ducts } = await makeDuctSite(server, "sdk");
  const site = project({ server: server.url, token: server.token, project: "sdk" });
  const { suggested } = await site.clashTests();
  await site.setClashTest("all / any", suggested);
  const { clashes } = await site.clashes("all / any", { wait: true });
  expect(clashes.map(({ a, b }) => [a.key, b.key].sort())).toEqual([[LOW_DUCT, WALL]]);
  const [{ id, depth }] = clashes;
  expect(depth).toBeCloseTo(0.02, 4);

  expect((await site.acceptClash(id, "A sleeve")).status).toBe("accepted");
  expect((await site.reopenClash(id)).status).toBe("open");

  await site.setOffset(ducts, { by: [0, -1, 0] });
  expect(await site.offsets()).toEqual({ [ducts]: { by: [0, -1, 0] } });
  expect((await site.clashes("all / any", { wait: true })).clashes).toEqual([]);
  await site.removeOffset(ducts);
  await site.clashes("all / any", { wait: true });
  const { history } = await site.clash(id);
  expect(history.map(({ kind }) => kind)).toEqual(["found", "accepted", "reopened", "ended", "found"]);

  const client = await connect({ server: server.url, token: server.token, model: ducts });
  await client.move(DUCT, [0, -1, 0], { with: [LOW_DUCT] }).finally(() => client.close());
  expect((await site.clashes("all / any", { wait: true })).clashes).toEqual([]);

  await site.removeClashTest("all / any");
  expect((await site.clashTests()).tests).toEqual([]);
});

test("the commands list clashes, fail while one is open, and tell who caused it", async () => {
  const { ducts } = await makeDuctSite(server, "cli");
  expect(await cli("clashes", "cli")).toMatchObject({ code: 2, stderr: expect.stringContaining("has no clash test") });
  expect((await cli("clash-test", "set", "cli", "first")).code).toBe(0);
  expect((await cli("clash-test", "set", "cli", "second")).stderr).toContain("Give both --a and --b");

  const listed = await cli("clashes", "cli", "--wait", "--group-by", "storey");
  expect(listed).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/first: 1 open\nGround floor \(1\)\n.*overlap, 20 mm/),
  });
  const [{ id }] = (await json("clashes", "cli", "first")).clashes;
  await cli("clashes", "accept", "cli", id, "--reason", "A sleeve");
  expect(await cli("clashes", "cli", "--wait")).toMatchObject({
    code: 0,
    stdout: expect.stringContaining("1 accepted"),
  });
  await cli("clashes", "reopen", "cli", id);
  expect((await cli("clashes", "cli")).code).toBe(1);

  const { token } = await server.makeToken("ana");
  await server.commit(ducts, [{ op: "move", id: DUCT, by: INTO_WALL }], { token });
  const caused = (await json("clashes", "cli", "first", "--wait")).clashes.find((clash) => clash.id !== id);
  expect((await cli("clashes", "show", "cli", caused.id)).stdout).toContain(`caused by ana, in revision 2 of ${ducts}`);

  await cli("offset", "set", "cli", ducts, "--by", "0,-0.1,0");
  expect((await cli("offset", "list", "cli")).stdout).toMatch(/cli-ducts +0 +-0.1 +0 +0/);
  const sides = ["--a", "IfcDuctSegment", "--a-models", ducts, "--b", "IfcWall"];
  await cli("clash-test", "set", "cli", "gap", ...sides, "--clearance", "0.06");
  expect((await cli("clashes", "cli", "--wait")).stdout).toMatch(/first: no clashes\ngap: 1 open\n.*missed by 10 mm/);
  expect((await cli("clash-test", "list", "cli")).stdout).toMatch(
    /gap +1 +clearance 0.06 m +IfcDuctSegment in cli-ducts/,
  );
  await cli("offset", "remove", "cli", ducts);
  await cli("clash-test", "remove", "cli", "gap");
  expect(await json("offset", "list", "cli")).toEqual({ offsets: {} });
  expect((await json("clash-test", "list", "cli")).tests.map(({ name }) => name)).toEqual(["first"]);
});

test.each([
  [["clash-test", "set", "p", "t", "--tolerance", "2mm"], "without a unit"],
  [["clash-test", "set", "p", "t", "--tolerance", "0", "--clearance", "1"], "cannot be used with"],
  [["offset", "set", "p", "m", "--by", "1,2"], "three numbers"],
  [["offset", "set", "p", "m", "--by", "1,,2"], "without a unit"],
])("%j is refused", async (args, reason) => {
  expect(await cli(...args)).toMatchObject({ code: 2, stderr: expect.stringContaining(reason) });
});
