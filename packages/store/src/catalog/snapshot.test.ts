import { readFile, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { Level } from "level";
import { expect, onTestFinished, test, vi } from "vitest";
import { backupItems, Catalog, readBackup, recoverLog, restoreBackup, verifyBackup, writeBackup } from "#store";
import { importWalls, intercept, startSite } from "../../../../test/support/store.ts";
import { seal, sha256 } from "../chain/entry.ts";
import { CONTROL_KINDS } from "./control-record.ts";
import { Tokens } from "./tokens.ts";

const NOW = new Date("2026-01-05T09:00:00Z");
const IGNORED = "ignoring an unusable snapshot, and replaying the whole log";
const damaged = (text) => ({ problem: { code: "damaged", detail: expect.stringContaining(text) } });
const keptFile = { line: "a", encoding: "utf-8", source: null, user: "u", exported: null, revision: 1 };

/** Every kind of record, then enough records for a snapshot, then a tail that changes what it holds. */
async function siteWithSnapshot() {
  const site = await startSite();
  const store = await site.open(undefined, { clock: () => NOW });
  const { catalog } = store;
  const [model, gone] = [await importWalls(store, "Café"), await importWalls(store, "gone")];
  const hash = await site.log.putBlob(`model-${model.id}`, Buffer.from("kept"));
  await catalog.record("u", () => ({ kind: "file-kept", id: model.id, file: { ...keptFile, hash } }));
  await catalog.record("u", () => ({ kind: "import-begun", id: "a".repeat(32) }));
  await catalog.record("u", () => ({ kind: "import-abandoned", id: "b".repeat(32) }));
  const tokens = [];
  for (const id of [undefined, model.id, gone.id, undefined]) {
    tokens.push(await catalog.createToken({ user: "u", role: "editor", model: id }));
  }
  const hooks = [];
  for (const id of [null, model.id, gone.id]) {
    hooks.push(await catalog.webhooks.create({ model: id, url: "https://example.com/hook" }));
  }
  await catalog.webhooks.rotate(hooks[0].subscription.id, 3600);
  await catalog.webhooks.halt(hooks[1].subscription.id, "https://example.com/hook", "gone");
  await catalog.updateModel("gone", { archived: true });
  await store.deleteModel("gone");
  await catalog.revokeToken(tokens[3].id);
  const listed = catalog.requireModel("Café");
  await catalog.recordAll("u", () =>
    Array.from({ length: 1000 }, (_, n) => ({ kind: "model-updated", model: { ...listed, project: `p${n}` } })),
  );
  const covered = catalog.position;
  await catalog.revokeToken(tokens[1].id);
  await catalog.webhooks.delete(hooks[1].subscription.id);
  await site.restart();

  const answersOf = (each: Catalog) =>
    JSON.stringify({
      position: each.position,
      models: [each.listModels(), each.findModel("Cafe\u0301"), each.findModel("gone")],
      standings: [[...each.unfinishedImports], [...each.discarded], each.standingOf(gone.id)],
      tokens: [each.listTokens(), tokens.map(({ id, token }) => [each.findToken(token), each.findTokenById(id)])],
      kept: each.keptFiles.of(model.id),
      hooks: [each.webhooks.list(), each.webhooks.imports],
      secrets: hooks.map(({ subscription: { id } }) => [each.webhooks.secretsOf(id), each.webhooks.overlapOf(id)]),
    });
  async function load(log = site.log): Promise<string> {
    const loaded = new Catalog({ log, clock: () => NOW, random: () => new Uint8Array(16), logger: site.logger });
    await loaded.refresh().finally(() => loaded.close());
    return answersOf(loaded);
  }
  async function tamper(position, edit) {
    const db = new Level(join(site.dir, "log"));
    const key = `entry/control/${String(position).padStart(16, "0")}`;
    await (edit ? db.put(key, edit(await db.get(key))) : db.del(key));
    await db.close();
  }
  const file = join(site.dir, "streams", "control", "snapshot");
  return { site, covered, load, tamper, file, tokens, hooks, answers: answersOf(catalog) };
}

test("each kind of control record has a projection", async () => {
  const { catalog } = await (await startSite()).open();
  const kinds = [
    catalog.keptFiles,
    catalog.webhooks,
    catalog.models,
    catalog.tokens,
    catalog.accounts,
    catalog.projects,
    catalog.members,
    catalog.groups,
    catalog.branches,
  ].flatMap((each) => each.kinds);
  expect(new Set(kinds)).toEqual(new Set(CONTROL_KINDS));
});

test("a snapshot gives the answers of the log, and one that is old, damaged or foreign changes none", async () => {
  const { site, covered, load, file, tokens, hooks, answers } = await siteWithSnapshot();
  const applied = vi.spyOn(Tokens.prototype, "apply");
  onTestFinished(() => applied.mockRestore());
  expect([await site.log.snapshotPosition("control"), await load(), site.logged]).toEqual([covered, answers, []]);
  expect(applied.mock.calls).toMatchObject([[{ kind: "token-revoked", id: tokens[1].id }]]);

  const sound = Buffer.from(await site.log.getSnapshot("control")).toString();
  for (const secret of [...tokens.map(({ token }) => token), hooks[2].secret]) expect(sound).not.toContain(secret);
  const resealed = (edit) => {
    const snapshot = JSON.parse(sound.slice(65));
    snapshot.projections.models.state.listed = [];
    edit(snapshot);
    return `${sha256(JSON.stringify(snapshot))}\n${JSON.stringify(snapshot)}`;
  };
  const unusable = [
    "",
    sound.slice(0, -20),
    sound.replace('"editor"', '"viewer"'),
    resealed((snapshot) => snapshot.version++),
    resealed((snapshot) => snapshot.projections.tokens.version++),
    resealed((snapshot) => delete snapshot.projections.tokens),
    resealed((snapshot) => snapshot.projections.tokens.state.push({})),
    resealed((snapshot) => snapshot.kinds.push("member-added")),
    resealed((snapshot) => snapshot.head.position--),
    resealed((snapshot) => (snapshot.head.position += 3)),
    resealed((snapshot) => (snapshot.digest = sha256("another log"))),
  ];
  for (const text of unusable) {
    await site.log.putSnapshot("control", Buffer.from(text), covered);
    expect([await load(), await load(), site.logged.splice(0)]).toEqual([answers, answers, [IGNORED]]);
  }

  await rm(file);
  const refuse = () => Promise.reject(new Error("no room"));
  expect(await load(intercept(site.log, { getSnapshot: refuse, putSnapshot: refuse }))).toBe(answers);
  expect(site.logged).toEqual([IGNORED, "cannot write a snapshot"]);
  expect([await load(), await site.log.snapshotPosition("control")]).toEqual([answers, covered + 2]);

  const backup = await buffer(writeBackup(backupItems(site.log), String));
  expect(await verifyBackup(Readable.from([backup]))).toMatchObject({ faults: [], models: [{ ok: true, files: 2 }] });
  const copy = await startSite();
  await restoreBackup(copy.log, readBackup(Readable.from([backup])));
  expect(await load(copy.log)).toBe(answers);
});

test("a snapshot hides no damage in the entries that it covers, and a recovery leaves no lost secret in it", async () => {
  const { site, covered, load, tamper, file, tokens, hooks } = await siteWithSnapshot();
  const entries = await Readable.from(site.log.read("control", 1, covered)).toArray();
  const { position, data } = entries.find((entry) => Buffer.from(entry.data).includes(hooks[0].secret));
  const [text, snapshot] = [Buffer.from(data).toString(), await readFile(file)];
  const record = JSON.parse(text.split("\t")[1]);
  const forged = Buffer.from(seal({ ...record, by: "another" }, record.previous).line).toString();
  for (const [edit, fault] of [
    [() => text.replace("example", "elpmaxe"), `Entry ${position} of the log does not match its hash`],
    [() => forged, `Entry ${position + 1} of the log does not follow`],
    [null, "ntry"],
  ]) {
    await site.restart(() => tamper(position, edit));
    await expect(site.open()).rejects.toMatchObject(damaged("models and tokens"));
    await expect(load()).rejects.toMatchObject(damaged(fault));
    expect(await readFile(file)).toEqual(snapshot);
  }

  expect(await recoverLog(site.log, { acceptLoss: true })).toMatchObject([{ outcome: "cut" }]);
  expect([snapshot.includes(hooks[0].secret), (await readFile(file)).includes(hooks[0].secret)]).toEqual([true, false]);
  await writeFile(file, snapshot);
  const { catalog } = await site.open();
  expect([catalog.findToken(tokens[0].token), catalog.webhooks.list()]).toEqual([undefined, []]);
});
