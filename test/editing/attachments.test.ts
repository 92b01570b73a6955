import { createHash, randomBytes } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { connect } from "#client";
import { problemError } from "#protocol";
import {
  addAttachments,
  backupItems,
  readAttachment,
  readBackup,
  removeAttachment,
  restoreBackup,
  stateAt,
  verifyBackup,
  verifyModel,
  writeBackup,
} from "#store";
import { runCli, scratchFolder } from "../support/cli.ts";
import { A, B, GROUND, guid, OWN_SET, SCHEMAS, smallModel, TYPE } from "../support/models/small-model.ts";
import { natsForTest, startNode } from "../support/nodes.ts";
import { startServer, type TestServer } from "../support/server.ts";
import { EDITOR_A, importWalls, intercept, startSite, WALL } from "../support/store.ts";

const LIMIT = 100_000;
const sha256 = (bytes) => createHash("sha256").update(bytes).digest("hex");

let server: TestServer;
let models = 0;
beforeAll(async () => {
  server = await startServer({ limits: { attachmentBytes: LIMIT } });
});
afterAll(() => server.stop());

async function open(schema: (typeof SCHEMAS)[number] = "IFC4", on = server, name = `m${++models}`) {
  await on.importModel(name, smallModel(schema));
  const root = `/v1/models/${name}`;
  const path = (file, query) => `${root}/attachments/${encodeURIComponent(file)}?${new URLSearchParams(query)}`;
  const list = async (query = "") => (await on.call("GET", `${root}/attachments${query}`)).body.attachments;
  return {
    name,
    root,
    list,
    put: (file, body, query = {}, token?) => on.call("PUT", path(file, query), { body, token }),
    get: (file, query = {}, token?) => on.call("GET", path(file, query), { token }),
    remove: (file, query = {}, token?) => on.call("DELETE", path(file, query), { token }),
    revert: (revision, token?) => on.call("POST", `${root}/commits/${revision}/revert`, { token }),
    ties: async (query = "") =>
      Object.fromEntries((await list(query)).map((each) => [each.name, each.entities.sort()])),
    text: async () => String(await on.exportModel(name)),
  };
}

test.each(SCHEMAS)("%s: a file is tied, untied and removed, and each step is reverted", async (schema) => {
  const model = await open(schema);
  const name = "防火 report #1 100%.pdf";
  const bytes = randomBytes(5000);
  const added = await model.put(name, bytes, { entity: A });
  expect([added.status, added.body.findings.added]).toEqual([201, []]);
  expect(await model.text()).toMatch(
    /IFCDOCUMENTREFERENCE\('attachments\/\\X2\\9632706B\\X0\\%20report%20%231%20100%25.pdf'/,
  );
  expect((await model.put(name, bytes, { entity: A })).status).toBe(204);
  await model.put(name, bytes, { entity: B });
  expect(await model.list()).toMatchObject([{ name, size: 5000, hash: sha256(bytes), revision: 2, entities: [A, B] }]);
  expect(await model.list(`?entity=${GROUND}`)).toEqual([]);
  expect((await model.revert(2)).status).toBe(409);

  await model.remove(name, { entity: A });
  expect(await model.ties()).toEqual({ [name]: [B] });
  expect((await model.remove(name)).body.revision).toBe(5);
  expect(await model.text()).not.toMatch(/DOCUMENT/);
  expect((await model.get(name)).status).toBe(404);
  expect((await model.get(name, { at: 4 })).bytes).toEqual(bytes);
  expect(await model.ties("?at=3")).toEqual({ [name]: [A, B] });
  expect((await model.revert(4)).status).toBe(409);

  const steps = [];
  for (const revision of [5, 4, 3, 2]) steps.push([(await model.revert(revision)).status, await model.ties()]);
  expect(steps).toEqual([{ [name]: [B] }, { [name]: [A, B] }, { [name]: [A] }, {}].map((ties) => [201, ties]));
  expect(await model.text()).not.toMatch(/DOCUMENT/);
  for (const entity of [TYPE, OWN_SET]) expect((await model.put(name, bytes, { entity })).status).toBe(201);
});

test("content is replaced only when asked, and a revert does not undo later work", async () => {
  const model = await open();
  await model.put("a.txt", "one");
  expect((await model.put("a.txt", "two")).body.code).toBe("exists");
  expect((await model.put("A.txt", "one", { replace: true })).body.code).toBe("exists");
  await model.put("a.txt", "two", { replace: true });
  expect((await model.revert(2)).body.detail).toBe('The attachment "a.txt" was replaced after revision 2.');
  await model.revert(3);
  expect(String((await model.get("a.txt")).bytes)).toBe("one");
  expect((await model.revert(3)).body.code).toBe("nothing-to-revert");
  await model.put("a.txt", "one", { entity: A });
  expect((await model.revert(2)).body.detail).toContain("was tied to IfcWall 'A'");
  await model.put("cafe\u0301.txt", "");
  expect((await model.get("caf\u00e9.txt")).status).toBe(200);
});

test("deleting an entity unties its file, and the revert ties it again", async () => {
  const model = await open();
  await model.put("a.txt", "one", { entity: A });
  await server.commit(model.name, [{ op: "delete", id: A }]);
  expect(await model.ties()).toEqual({ "a.txt": [] });
  await model.revert(3);
  expect(await model.ties()).toEqual({ "a.txt": [A] });
});

test("a push of an export, or of a file from before the tie, leaves the tie alone", async () => {
  const model = await open();
  await model.put("a.txt", "one", { entity: A });
  const push = (body, base) => server.call("POST", `${model.root}/pushes?base=${base}`, { body });
  expect((await push((await model.text()).replace(",'B',", ",'B2',"), 2)).status).toBe(201);
  expect((await push(String(smallModel("IFC4")).replace(",'C',", ",'C2',"), 1)).status).toBe(201);
  expect(await model.ties()).toEqual({ "a.txt": [A] });
});

test("someone else's lock, a viewer's role and an archived model each refuse a change", async () => {
  const model = await open();
  await model.put("a.txt", "one", { entity: A });
  await model.put("a.txt", "two", { replace: true });
  const [ana, viewer] = [await server.makeToken("ana"), await server.makeToken("vic", "viewer")];
  await server.commit(model.name, [{ op: "lock", id: GROUND }], { token: ana.token });
  const refused = [
    await model.put("b.txt", "new", { entity: B }),
    await model.put("a.txt", "three", { replace: true }),
    await model.remove("a.txt", { entity: A }),
    await model.remove("a.txt"),
    await model.revert(3),
  ];
  expect(refused.map(({ status }) => status)).toEqual([423, 423, 423, 423, 423]);
  expect((await model.put("a.txt", "three", { replace: true }, ana.token)).status).toBe(201);
  expect((await model.put("c.txt", "x", {}, viewer.token)).status).toBe(403);
  expect((await model.remove("a.txt", {}, viewer.token)).status).toBe(403);
  expect((await model.get("a.txt", {}, viewer.token)).status).toBe(200);
  await server.call("PATCH", model.root, { body: { archived: true } });
  expect((await model.put("c.txt", "x")).body.code).toBe("archived");
});

test("a refused file is not stored", async () => {
  const model = await open();
  const stream = `model-${(await server.store.model(model.name)).id}`;
  const blobs = await server.store.environment.log.blobs(stream);
  for (const name of ["../a", "a\\b", "a\r\nb", " a", "图".repeat(81)]) {
    expect((await model.put(name, "x")).status).toBe(400);
  }
  expect((await model.put("a", Buffer.alloc(LIMIT + 1))).status).toBe(413);
  expect((await model.put("a", "x", { entity: guid("none") })).status).toBe(404);
  for (const entity of ["#6", guid("rel32")]) expect((await model.put("a", "x", { entity })).status).toBe(400);
  expect(await server.store.environment.log.blobs(stream)).toEqual(blobs);
  expect((await model.put("a", Buffer.alloc(LIMIT))).body.revision).toBe(2);
});

test("a page is served as a download", async () => {
  const model = await open();
  await model.put('图 "1".html', "<p>Notes</p>");
  expect(Object.fromEntries((await model.get('图 "1".html')).headers)).toMatchObject({
    "content-type": "application/octet-stream",
    "content-disposition": `attachment; filename="_ _1_.html"; filename*=UTF-8''%E5%9B%BE%20%221%22.html`,
    "x-content-type-options": "nosniff",
    "content-security-policy": "default-src 'none'; sandbox",
  });
});

test("the SDK and the command line reach the same files", async () => {
  const model = await open();
  const client = await connect({ server: server.url, token: server.token, model: model.name });
  onTestFinished(() => client.close());
  const folder = scratchFolder();
  const env = { IFCSYNC_SERVER: server.url, IFCSYNC_TOKEN: server.token };
  const run = (verb, ...args) => runCli(["attachment", verb, model.name, ...args], { cwd: folder, env });
  writeFileSync(join(folder, "现场 1.jpg"), "photo");
  expect((await run("add", "现场 1.jpg", "--entity", A)).stdout).toBe("Revision 2: Attach 现场 1.jpg\n");
  expect((await run("add", "现场 1.jpg")).stdout).toContain("Nothing changed");
  expect(Buffer.from(await client.readAttachment("现场 1.jpg")).toString()).toBe("photo");
  expect((await client.attach("b.txt", new Blob(["note"]), { entity: B }))?.revision).toBe(3);
  expect(await client.attach("b.txt", Buffer.from("note"))).toBeUndefined();
  await client.removeAttachment("b.txt");
  expect(await client.attachments({ entity: B, at: 3 })).toMatchObject([{ name: "b.txt" }]);
  await run("download", "b.txt", "--at", "3", "-o", "out.txt");
  expect(readFileSync(join(folder, "out.txt"), "utf8")).toBe("note");
  expect((await run("list")).stdout).toMatch(new RegExp(`现场 1.jpg .* ${A}`));
  expect((await run("remove", "现场 1.jpg")).code).toBe(0);
  expect(await client.attachments()).toEqual([]);
});

test("on NATS, one node serves what another took", async () => {
  const nats = await natsForTest();
  const [one, other] = await Promise.all([startNode(nats, "--max-attachment", "3MB"), startNode(nats)]);
  const model = await open("IFC4", one);
  const bytes = randomBytes(3_000_000);
  for (const body of [bytes, Buffer.alloc(0)]) {
    await model.put(`${body.length}.mp4`, body, { entity: A });
    expect(sha256((await other.call("GET", `${model.root}/attachments/${body.length}.mp4`)).bytes)).toBe(sha256(body));
  }
  expect((await model.put("b", Buffer.alloc(3_000_001))).status).toBe(413);
  expect((await other.call("GET", `${model.root}/verify`)).body).toMatchObject({ ok: true, files: 3 });
});

test("a backup carries even a removed file, and its loss fails verify and the backup", async () => {
  const site = await startSite();
  const store = await site.open();
  const model = await importWalls(store);
  const bytes = randomBytes(1000);
  await addAttachments(store, model, [{ name: "a.pdf", bytes, entities: [WALL] }], EDITOR_A);
  await removeAttachment(model, "a.pdf", {}, EDITOR_A);
  await model.writeSnapshot();
  const backup = await buffer(writeBackup(backupItems(site.log), String));
  expect((await verifyBackup(Readable.from([backup]))).models).toMatchObject([{ ok: true, files: 2 }]);
  const copy = await startSite();
  await restoreBackup(copy.log, readBackup(Readable.from([backup])));
  await site.restart();
  for (const each of [await copy.open(), await site.open()]) {
    const loaded = await each.model("m");
    expect(sha256(await readAttachment(each, loaded, await stateAt(loaded, 2), "a.pdf"))).toBe(sha256(bytes));
  }

  const lost = sha256(bytes);
  const lossy = intercept(site.log, {
    blobs: async (stream) => (await site.log.blobs(stream)).filter((hash) => hash !== lost),
    getBlob: (stream, hash) =>
      hash === lost ? Promise.reject(problemError("damaged", "It is missing.")) : site.log.getBlob(stream, hash),
  });
  const damaged = await site.open(lossy);
  const { fault } = await verifyModel(damaged, damaged.catalog.requireModel("m"));
  expect(fault).toMatchObject({ kind: "file", revision: 2 });
  await expect(Readable.from(backupItems(lossy)).toArray()).rejects.toThrow(lost);
});
