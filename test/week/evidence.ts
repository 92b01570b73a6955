import { createHash } from "node:crypto";
import { join } from "node:path";
import { Readable } from "node:stream";
import { openLevelLog } from "#log";
import { readBackup, restoreBackup } from "#store";
import { TestServer } from "../support/server.ts";
import { DUCTS_AND_WALLS } from "../support/sites/clash-site.ts";
import type { Ledger } from "./ledger.ts";
import type { Delivery } from "./other-system.ts";
import type { Screen } from "./screens.ts";
import { MODELS, PROJECT } from "./site.ts";

/** Resolves with the answer to a GET, and throws at a refusal. */
// biome-ignore lint/suspicious/noExplicitAny: the JSON of any route
export type Read = (path: string) => Promise<{ body: any; bytes: Buffer }>;

export type Derived = Awaited<ReturnType<typeof readDerived>>;
export type Records = Awaited<ReturnType<typeof readRecords>>;

/** All that the checks go by, as plain data. */
export interface Evidence extends Records {
  readonly ledger: Ledger;
  /** Each stream's lines, as they are stored. */
  readonly streams: Record<string, string[]>;
  /** What each node serves. */
  readonly served: Derived[];
  readonly rebuilt: Derived;
  readonly screens: Screen[];
  readonly deliveries: Delivery[];
  readonly secret: string;
  readonly crashes: number;
}

function readerOf(server: TestServer): Read {
  return async (path) => {
    const answer = await server.call("GET", path);
    if (answer.status !== 200) throw new Error(`GET ${path} answered ${answer.bytes}`);
    return answer;
  };
}

async function readAll(read: Read, path: string, list: string) {
  const items = [];
  for (let after = ""; ; ) {
    const { body } = await read(`${path}${path.includes("?") ? "&" : "?"}limit=200${after}`);
    items.push(...body[list]);
    if (body.next === undefined) return items;
    after = `&after=${encodeURIComponent(body.next)}`;
  }
}

const byModel = async <T>(read: (path: string) => Promise<T>): Promise<Record<string, T>> =>
  Object.fromEntries(await Promise.all(MODELS.map(async (model) => [model, await read(`/v1/models/${model}`)])));

export async function readDerived(read: Read, ledger: Ledger, clashTest: string) {
  const digest = async (path: string) =>
    createHash("sha256")
      .update((await read(path)).bytes)
      .digest("hex");
  const { clashes, untested } = (await read(`${PROJECT}/clash-tests/${clashTest}/clashes?wait=true`)).body;
  const packages = ledger.milestones.map(({ name }) => digest(`${PROJECT}/export?at=${name}`));
  return {
    clashes: clashes.map(({ a, b, kind }) => `${a.key} ${b.key} ${kind}`).sort() as string[],
    untested,
    findings: await byModel(async (path) =>
      (await readAll(read, `${path}/findings`, "findings")).sort((a, b) =>
        JSON.stringify(a).localeCompare(JSON.stringify(b)),
      ),
    ),
    table: (await read(`${PROJECT}/schedules/all/table`)).body,
    exports: await byModel((path) => digest(`${path}/export`)),
    packages: await Promise.all(packages),
  };
}

/** What the project says has happened. */
export async function readRecords(read: Read) {
  const body = async (path: string) => (await read(path)).body;
  const issues = await readAll(read, `${PROJECT}/issues`, "issues");
  const verified = [...MODELS.map((model) => `/v1/models/${model}`), PROJECT, "/v1/audit"];
  return {
    commits: await byModel((path) => readAll(read, `${path}/commits`, "commits")),
    branches: (await body("/v1/models/walls/branches?state=all")).branches,
    issues: await Promise.all(issues.map(({ id }) => body(`${PROJECT}/issues/${id}`))),
    clashes: (await body(`${PROJECT}/clash-tests/ducts/clashes?status=all`)).clashes,
    milestones: (await body(`${PROJECT}/milestones`)).milestones,
    activity: await readAll(read, `${PROJECT}/activity`, "activity"),
    verifications: await Promise.all(verified.map((path) => body(`${path}/verify`))),
  };
}

/**
 * Restores a backup, which has no snapshot and no mesh, and works everything out again. The clashes come from a new
 * test, since the old one's are in the log. The copy's webhook may not reach the other system, so it sends nothing.
 */
export async function rebuild(backup: Buffer, folder: string, ledger: Ledger) {
  const items = () => readBackup(Readable.from([backup]));
  const streams: Evidence["streams"] = {};
  for await (const item of items()) {
    if (item.kind !== "entry" || item.stream === "deliveries") continue;
    streams[item.stream] ??= [];
    streams[item.stream].push(...Buffer.from(item.data).toString().trimEnd().split("\n"));
  }
  const server = new TestServer(join(folder, "rebuilt"), { workers: 0 });
  const log = await openLevelLog(server.data);
  await restoreBackup(log, items()).finally(() => log.close());
  await server.resume();
  try {
    await server.call("PUT", `${PROJECT}/clash-tests/anew`, { body: DUCTS_AND_WALLS });
    return { streams, rebuilt: await readDerived(readerOf(server), ledger, "anew") };
  } finally {
    await server.stop();
  }
}
