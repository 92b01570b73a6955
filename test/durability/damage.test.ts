import { spawnSync } from "node:child_process";
import { hash } from "node:crypto";
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, onTestFailed, test } from "vitest";
import { openLevelLog } from "#log";
import { readAudit, recoverLog, Store } from "#store";
import { ROOT, scratchFolder } from "../support/cli.ts";
import { filesIn, HARMS, harm } from "../support/damage.ts";
import { seeded } from "../support/editor.ts";
import { seeds } from "../support/runner/seeds.ts";
import { EDITOR_A, rename } from "../support/store.ts";

const SEEDS = seeds(15, 500);
const ENDINGS = ["closed", "killed"];
const sites = mkdtempSync(join(process.env.TEST_DATA ?? tmpdir(), "ifcsync-damage-"));
const facts = {};
const outcomes = { whole: 0, "a model damaged": 0, "no start": 0 };

beforeAll(() => {
  for (const ending of ENDINGS) {
    const script = [join(ROOT, "test/support/sites/damage-site.ts"), join(sites, ending), ending];
    const { stderr } = spawnSync(process.execPath, [
      "--import=./scripts/register-typescript.mjs",
      "--conditions=ifcsync-source",
      ...script,
    ]);
    expect(String(stderr)).toBe("");
    facts[ending] = JSON.parse(readFileSync(join(sites, `${ending}.json`), "utf8"));
  }
});
afterAll(() => rmSync(sites, { recursive: true }));

const digestOf = (model) => hash("sha256", Buffer.concat(model.state.export()));

function expectWayBack(error): undefined {
  expect(error.problem, error.stack).toMatchObject({ code: "damaged", detail: expect.stringContaining("recover") });
}

async function withLog(data, use) {
  const log = await openLevelLog(data);
  return use(log).finally(() => log.close());
}

/** What a start serves: each model whole or `damaged`, and no revoked token. Undefined if it does not start. */
async function damagedModels(log, { exports, valid, revoked }): Promise<string[] | undefined> {
  const store = await Store.open(log).catch(expectWayBack);
  if (!store) return undefined;
  expect([valid, ...revoked].map((token) => Boolean(store.catalog.findToken(token)))).toEqual([true, false, false]);
  expect(store.catalog.listModels().map(({ name }) => name)).toEqual(Object.keys(exports));
  const damaged = [];
  for (const [name, digests] of Object.entries(exports)) {
    const model = await store.model(name).catch(expectWayBack);
    if (!model) damaged.push(name);
    else {
      expect([model.state.revision, digestOf(model)]).toEqual([digests.length, digests.at(-1)]);
      expect(await model.read(0, 100)).toHaveLength(digests.length);
    }
  }
  await store.close();
  return damaged;
}

/** Each model is at a revision that it once had and takes a commit, unless the recovery said that it is damaged. */
async function expectUsable(log, steps, { exports, revoked }) {
  const store = await Store.open(log);
  expect(revoked.filter((token) => store.catalog.findToken(token))).toEqual([]);
  expect(store.catalog.listModels().length).toBeGreaterThanOrEqual(Object.keys(exports).length);
  for (const { name } of store.catalog.listModels()) {
    const told = steps.filter(({ model }) => model === name).map(({ outcome }) => outcome);
    if (told.includes("damaged")) continue;
    const model = await store.model(name);
    const candidates = exports[name] ? [exports[name]] : Object.values(exports);
    const digests = candidates.map((each) => each.at(told.includes("cut") ? model.state.revision - 1 : -1));
    expect(digests).toContain(digestOf(model));
    await model.commit(rename("After"), EDITOR_A);
  }
  await store.deliveries.read();
  await readAudit(store, {}, 1000);
  await store.close();
}

test.each(SEEDS)("seed %i: whole, or damaged with a way back", async (seed) => {
  const next = seeded(seed * 7919);
  const pick = (items) => items[Math.floor(next() * items.length)];
  const ending = ENDINGS[seed % 2];
  const site = facts[ending];
  const data = scratchFolder();
  cpSync(join(sites, ending), data, { recursive: true });
  // The first release recorded no ends, and so nothing can show that its journal was cut.
  const isReleased = seed % 5 === 0;
  if (isReleased) rmSync(join(data, "ends"), { recursive: true });
  const harms = [];
  let losesEnds = isReleased;
  let cutsJournal = false;
  for (let count = pick([1, 1, 2, 3]); harms.length < count; ) {
    const part = pick([/\.log$/, /\.log$/, /\.ldb$/, /MANIFEST|CURRENT/, /^streams/, /^ends/, /./]);
    const [path, kind] = [pick(filesIn(data).filter((each) => part.test(each))), pick(HARMS)];
    if (!path) continue;
    const cuts = cutsJournal || (path.endsWith(".log") && !kind.startsWith("flip") && kind !== "remove");
    const loses = losesEnds || path.startsWith("ends");
    if (cuts && loses) continue;
    [cutsJournal, losesEnds] = [cuts, loses];
    harms.push(harm(join(data, path), kind, next));
  }
  onTestFailed(() => console.error(ending, isReleased ? "by the first release" : "", harms));
  const before = filesIn(data).map((path) => [path, readFileSync(join(data, path))]);

  const refusal = await withLog(data, async () => undefined).catch((error) => error);
  if (refusal) {
    expect(refusal.message).toMatch(/format\.json.*remove it/);
    rmSync(join(data, "format.json"));
  }
  const damaged = await withLog(data, (log) => damagedModels(log, site));
  outcomes[damaged ? (damaged.length > 0 ? "a model damaged" : "whole") : "no start"]++;
  // A second start must not take the first one's word that all is well.
  expect(await withLog(data, (log) => damagedModels(log, site))).toEqual(damaged);

  const kept = filesIn(data).map((path) => readFileSync(join(data, path)));
  const isKept = ([, bytes]) => kept.some((each) => each.equals(bytes));
  // The snapshots and files are all there, and so is a journal that was altered.
  const altered = ([path]) => harms.some((text) => text.startsWith("flip") && text.includes(path)) && !cutsJournal;
  const precious = before.filter((file) => /^streams/.test(file[0]) || (/\.log$/.test(file[0]) && altered(file)));
  expect(precious.filter((file) => !isKept(file)).map(([path]) => path)).toEqual([]);
  expect(existsSync(join(data, "log.salvaged"))).toBe(false);

  await withLog(data, async (log) => {
    if (losesEnds || next() < 0.5) return expectUsable(log, await recoverLog(log, { acceptLoss: true }), site);
    const backup = site.backup.map((item) => ({ ...item, data: Buffer.from(item.data ?? "", "base64") }));
    const steps = await recoverLog(log, { backup });
    expect(steps.filter(({ outcome }) => outcome !== "mended")).toEqual([]);
    expect(await damagedModels(log, site)).toEqual([]);
  });
});

test("the seeds led to every outcome", () => {
  expect(Object.keys(outcomes).filter((outcome) => outcomes[outcome] === 0)).toEqual([]);
  if (process.env.IFCSYNC_LONG) console.log(outcomes);
});
