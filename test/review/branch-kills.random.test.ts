import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
import { openLevelLog } from "#log";
import { readBackup, restoreBackup, verifyBackup } from "#store";
import { scratchFolder } from "../support/cli.ts";
import { seeded } from "../support/editor.ts";
import { natsServerPath } from "../support/nats.ts";
import { natsForTest, spawnNode, whenReady } from "../support/nodes.ts";
import { TestServer } from "../support/server.ts";
import { wallKey, wallsFile } from "../support/store.ts";

const SEED = Number(process.env.BRANCH_SEED ?? 1);
const STEPS = Number(process.env.BRANCH_STEPS ?? 70);
const KILLS = 2;
const M = "/v1/models/m";

/** Each wall's Name and Tag, by GlobalId. */
type Walls = Record<string, readonly string[]>;
type Side = "main" | "branch";

/** What a merge or an update must give, worked out apart from the server, and the walls that conflict. */
function threeWay(base: Walls, main: Walls, branch: Walls, take: Side) {
  const walls: Walls = {};
  const conflicts = new Set<string>();
  for (const key of Object.keys({ ...main, ...branch })) {
    const choose = <T>(was: T, onMain: T, onBranch: T): T => {
      if (String(was) === String(onMain)) return onBranch;
      if (String(was) === String(onBranch) || String(onMain) === String(onBranch)) return onMain;
      conflicts.add(key);
      return take === "main" ? onMain : onBranch;
    };
    const wall =
      main[key] && branch[key]
        ? main[key].map((value, at) => choose(base[key]?.[at], value, branch[key][at]))
        : choose(base[key], main[key], branch[key]);
    if (wall) walls[key] = wall;
  }
  return { walls, conflicts: [...conflicts].sort() };
}

async function wallsOn(server: TestServer, branch: string): Promise<Walls> {
  const { status, bytes } = await server.call("GET", `${M}/export?branch=${branch}`);
  expect(status, `${bytes}`).toBe(200);
  const lines = [...`${bytes}`.matchAll(/IFCWALL\((.*)\);/g)].map(([, text]) => text.replaceAll("'", "").split(","));
  const walls = Object.fromEntries(lines.map((values) => [values[0], [values[2], values[7]]]));
  expect(Object.keys(walls)).toHaveLength(lines.length);
  return walls;
}

async function* once(bytes: Buffer) {
  yield bytes;
}

async function restore(backup: Buffer): Promise<TestServer> {
  expect(await verifyBackup(once(backup), { model: "m" })).toMatchObject({ faults: [], models: [{ fault: null }] });
  const data = join(scratchFolder(), "data");
  const log = await openLevelLog(data);
  await restoreBackup(log, readBackup(once(backup))).finally(() => log.close());
  const server = new TestServer(data);
  await server.resume();
  onTestFinished(() => server.pause());
  return server;
}

test.each(natsServerPath() ? ["Level", "NATS"] : ["Level"])(
  "forks, edits, updates and merges come out right through kills, a backup and a restore, on %s",
  async (kind) => {
    const random = seeded(SEED);
    const below = (count: number): number => Math.floor(random() * count);
    const pick = <T>(items: readonly T[]): T => items[below(items.length)];
    const place = kind === "NATS" ? ["--nats", (await natsForTest()).url] : ["--data", scratchFolder()];
    const start = () => whenReady(spawnNode([...place, "--workers", "0", "--max-rate", "100000"]));
    let node = await start();
    let server: TestServer = node;
    await server.importModel("m", wallsFile(4));

    /** Main at each revision, from 1. */
    const history = [await wallsOn(server, "main")];
    const main = (): Walls => history[history.length - 1];
    const branches = new Map<string, { base: Walls; walls: Walls }>();
    const done = { merges: 0, updates: 0, conflicts: 0, kills: 0 };
    let serial = 100;

    /** With `kill`, the server dies at about the moment of the request, which is sent again if it got no answer. */
    async function post(path: string, body: object, kill = false) {
      const answering = server.call("POST", M + path, { body });
      if (!kill) return { ...(await answering), again: false };
      const answer = answering.catch(() => undefined);
      await setTimeout(below(12));
      await node.cli.stop("SIGKILL");
      done.kills++;
      server = node = await start();
      const first = await answer;
      return { ...(first ?? (await server.call("POST", M + path, { body }))), again: !first };
    }

    async function fork(): Promise<void> {
      const [name, from] = [`b${serial++}`, Math.max(1, history.length - below(3))];
      expect((await post("/branches", { name, from })).status).toBe(201);
      branches.set(name, { base: history[from - 1], walls: history[from - 1] });
    }

    async function edit(name: string): Promise<void> {
      const branch = branches.get(name);
      const walls = { ...(branch?.walls ?? main()) };
      const [id, value, at, choice] = [pick(Object.keys(walls)), `v${serial++}`, below(2), below(8)];
      let op: object = { op: "set", id, attribute: ["Name", "Tag"][at], value };
      if (choice === 0 || Object.keys(walls).length < 3) {
        op = { op: "create", type: "IfcWall", globalId: wallKey(serial) };
        walls[wallKey(serial)] = ["$", "$"];
      } else if (choice === 1) {
        op = { op: "delete", id };
        delete walls[id];
      } else walls[id] = walls[id].with(at, value);
      const answer = await post(`/commits?branch=${name}`, { ops: [op] });
      expect(answer.status, `${answer.bytes}`).toBe(201);
      if (branch) branch.walls = walls;
      else history.push(walls);
    }

    async function combine(name: string, verb: "merge" | "update", kill = false): Promise<void> {
      const branch = branches.get(name);
      const take = pick<Side>(["main", "branch"]);
      const { walls, conflicts } = threeWay(branch.base, main(), branch.walls, take);
      const path = `/branches/${name}/${verb}`;
      if (conflicts.length > 0) {
        const { status, body } = await post(path, {});
        expect(status, `${verb} of ${name}`).toBe(409);
        expect([...new Set(body.conflicts.map(({ key }) => key))].sort()).toEqual(conflicts);
        done.conflicts++;
      }
      const answer = await post(path, { take }, kill);
      const hadLanded = answer.again && answer.body.code === "branch-ended";
      if (!hadLanded) expect(answer.status, `${answer.bytes}`).toBeLessThan(300);
      if (verb === "update") {
        branches.set(name, { base: main(), walls });
        done.updates++;
      } else {
        branches.delete(name);
        history.push(walls);
        done.merges++;
      }
      expect(await wallsOn(server, verb === "merge" ? "main" : name), `${verb} of ${name}`).toEqual(walls);
      if (kill) await checkAll();
    }

    async function checkAll(): Promise<void> {
      expect(await wallsOn(server, "main")).toEqual(main());
      for (const [name, { walls }] of branches) expect(await wallsOn(server, name)).toEqual(walls);
      const listed = (await server.call("GET", `${M}/branches`)).body.branches.map(({ name }) => name);
      expect(listed.sort()).toEqual([...branches.keys()].sort());
      expect((await server.call("GET", `${M}/verify`)).body).toMatchObject({ fault: null, revision: history.length });
      expect((await server.call("POST", `${M}/rebuild`)).body).toMatchObject({ differences: [] });
    }

    async function step(kill = false): Promise<void> {
      const [name, choice] = [pick([...branches.keys()]), below(12)];
      if (branches.size < 3) await fork();
      else if (choice < 8) await edit(choice < 3 ? "main" : name);
      else await combine(name, choice < 10 && !kill ? "update" : "merge", kill);
    }

    for (let at = 0; at < STEPS; at++) await step(done.kills < Math.floor((at / STEPS) * (KILLS + 1)));

    // A backup that is taken while the work goes on holds some revision of it, and branches that fit that revision.
    const acknowledged = history.length;
    const copying = server.call("GET", "/v1/backup");
    for (const name of [...branches.keys()].slice(1)) await combine(name, "merge");
    const copy = await restore((await copying).bytes);
    const { fault, revision } = (await copy.call("GET", `${M}/verify`)).body;
    expect([fault, revision >= acknowledged]).toEqual([null, true]);
    expect(await wallsOn(copy, "main")).toEqual(history[revision - 1]);

    for (let at = 0; at < 10; at++) await step();
    server = await restore((await server.call("GET", "/v1/backup")).bytes);
    await checkAll();
    for (const name of [...branches.keys()]) await combine(name, "merge");
    await checkAll();
    const { findings } = (await server.call("GET", `${M}/findings`)).body;
    expect(findings.filter(({ severity }) => severity === "error")).toEqual([]);
    expect(done.kills).toBe(KILLS);
    expect(Math.min(done.merges, done.updates, done.conflicts), JSON.stringify(done)).toBeGreaterThan(2);
  },
);
