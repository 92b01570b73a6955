import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { connect } from "#client";
import { Cli, runCli, scratchFolder } from "../support/cli.ts";
import { A, C, LONE, smallModel, UPPER } from "../support/models/small-model.ts";
import { eventually } from "../support/receiver.ts";
import { tourCommands } from "./command-tour.ts";
import { buildFirstRelease, type FirstRelease } from "./first-release.ts";

const ADMIN = "admin-token-for-tests";
const M = "/v1/models/house";
const work = mkdtempSync(join(tmpdir(), "ifcsync-release-"));
let release: FirstRelease;

beforeAll(async () => {
  release = await buildFirstRelease(work);
});
afterAll(() => rmSync(work, { recursive: true, force: true }));

/** This version's built server, unless `script` is another's. */
async function serve(data: string, script?: string) {
  const args = ["serve", "--port", "0", "--data", data, "--allow-private-webhooks"];
  const cli = new Cli(args, { script, env: { IFCSYNC_TOKEN: ADMIN } });
  const [, url] = await cli.printed(/Address: (\S+)\n/);
  const call = (path: string, token = ADMIN, body?: object) =>
    fetch(url + path, {
      headers: { authorization: `Bearer ${token}`, ...(body && { "content-type": "application/json" }) },
      ...(body && { method: "POST", body: JSON.stringify(body) }),
    });
  async function read(path: string) {
    const response = await call(path);
    expect(response.status, path).toBe(200);
    return response.headers.get("content-type")?.includes("json") ? response.json() : { text: await response.text() };
  }
  return { cli, url, call, read };
}

test("every remote command of 0.1.0 works against this server", async () => {
  const { url } = await serve(scratchFolder());
  expect(release.remoteCommands.length).toBeGreaterThan(40);
  await tourCommands(release, url, ADMIN);
});

test("a folder and a backup that 0.1.0 has just written give the same answers here", async () => {
  const [data, restored] = [scratchFolder(), scratchFolder()];
  const old = await serve(data, release.script);
  const { backup, editor, revoked } = await tourCommands(release, old.url, ADMIN);
  const ofModel = ["export", "export?at=Tender", "commits", "verify", "locks", "names", "attachments", "audit"];
  const paths = [
    ...["/v1/models", "/v1/tokens"],
    ...[...ofModel, "attachments/note.txt", "rules/ids/described", `entities/${A}/blame`].map((path) => `${M}/${path}`),
  ];
  const answers = await Promise.all(paths.map(old.read));
  const [{ id, url, filter, description }] = (await old.read(`${M}/webhooks`)).webhooks;
  expect(await old.cli.stop()).toBe(0);
  expect(await runCli(["restore", backup, "--data", restored])).toMatchObject({ code: 0 });

  for (const folder of [data, restored]) {
    const { call, read, cli } = await serve(folder);
    for (const [at, path] of paths.entries()) expect(await read(path), path).toMatchObject(answers[at]);
    expect((await read(`${M}/webhooks`)).webhooks).toMatchObject([{ id, url, filter, description, paused: true }]);
    const edit = { ops: [{ op: "set", id: LONE, attribute: "Name", value: "Locked" }] };
    const statuses: number[] = [];
    for (const token of [revoked, ADMIN, editor]) statuses.push((await call(`${M}/commits`, token, edit)).status);
    expect(statuses).toEqual([401, 423, 201]);
    await cli.stop();
  }
});

test("the SDK of 0.1.0 edits one wall together with today's", async () => {
  const { url: server, call } = await serve(scratchFolder());
  const file = smallModel("IFC4");
  await release.sdk.importFile(file, { server, token: ADMIN, model: "house", source: "architect" });
  async function open(connectWith: typeof connect, user: string) {
    const { token } = await (await call("/v1/tokens", ADMIN, { user, role: "editor" })).json();
    const client = await connectWith({ server, token, model: "house" });
    onTestFinished(() => client.close());
    await client.load(A);
    return client;
  }
  const [old, current] = [await open(release.sdk.connect, "old"), await open(connect, "current")];
  const bothSee = (wall: object) => eventually(() => expect([old.get(A), current.get(A)]).toMatchObject([wall, wall]));

  old.select([A]);
  await eventually(() => expect(JSON.stringify(current.peers)).toContain(A));
  await old.editText(A, "Description", { index: 0, insert: "bearing" });
  await current.setProperty(A, "Pset_WallCommon", "FireRating", "EI60");
  await bothSee({ attributes: { Description: "bearing" }, properties: { Pset_WallCommon: { FireRating: "EI60" } } });

  old.disconnect();
  old.editText(A, "Description", { index: 0, insert: "Load " });
  old.setProperty(A, "Pset_WallCommon", "IsExternal", true);
  const contested = old.set(A, "Name", "Old name").catch((error) => error);
  await current.editText(A, "Description", { index: 7, insert: " wall" });
  await current.set(A, "Name", "Current name");
  expect(old.pending).toBe(3);
  old.reconnect();
  const conflict = await contested;
  expect(conflict).toBeInstanceOf(release.sdk.EditError);
  expect(conflict.conflicts).toMatchObject([{ user: "current", theirs: "Current name", yours: "Old name" }]);
  await conflict.overwrite();
  await bothSee({
    attributes: { Name: "Old name", Description: "Load bearing wall" },
    properties: { Pset_WallCommon: { FireRating: "EI60", IsExternal: true } },
  });

  for (const [holder, other] of [
    [old, current],
    [current, old],
  ]) {
    await holder.lock(UPPER, { reason: "Review" });
    await expect(other.set(LONE, "Name", "Locked")).rejects.toMatchObject({ code: "locked" });
    expect(await other.locks()).toMatchObject([{ key: UPPER, holder: holder.user }]);
    await holder.unlock(UPPER);
  }

  const { revision } = await current.set(A, "Tag", "W1");
  expect((await old.log({ entity: A, order: "newest" })).commits[0]).toMatchObject({ revision, user: "current" });
  expect((await old.blame(A)).fields).toContainEqual(expect.objectContaining({ path: ["Tag"], user: "current" }));
  expect((await old.entityAt(A, 1)).attributes.Name).toBe("A");
  expect(await old.diff(revision - 1, revision)).toMatchObject([{ key: A }]);
  await old.revert(revision);
  await bothSee({ attributes: { Tag: null } });
  await old.set(A, "Tag", "W2");
  await old.undo();
  await bothSee({ attributes: { Tag: null } });

  // Commits that 0.1.0 could not make reach it too: a merge, and a classification.
  await call(`${M}/branches`, ADMIN, { name: "option" });
  await call(`${M}/commits?branch=option`, ADMIN, { ops: [{ op: "set", id: A, attribute: "Tag", value: "Merged" }] });
  await call(`${M}/branches/option/merge`, ADMIN, {});
  await current.commit([{ op: "classify", id: A, system: "Uniclass", code: "EF_25" }]);
  await bothSee({ attributes: { Tag: "Merged" }, classifications: [{ code: "EF_25" }] });

  await current.load(C);
  await old.push(Buffer.from(String(file).replace(",'C',", ",'Pushed',")), { source: "architect" });
  await eventually(() => expect(current.get(C)?.attributes.Name).toBe("Pushed"));
  await bothSee({ attributes: { Name: "Old name", Description: "Load bearing wall" } });
  expect(await old.verify()).toMatchObject({ ok: true, revision: current.revision });
});
