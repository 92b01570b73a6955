import { hash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { expect, test } from "vitest";
import { Cli, scratchFolder } from "../support/cli.ts";
import { withoutOrigin } from "../support/origin.ts";
import { wallKey, wallsFile } from "../support/store.ts";

const TOKEN = "admin-token-for-crash-tests";

async function serve(data) {
  const cli = new Cli(["serve", "--data", data, "--port", "0", "--max-rate", "100000"], {
    env: { IFCSYNC_TOKEN: TOKEN },
  });
  const [, url] = await cli.printed(/Address: (\S+)\n/);
  /** Undefined if the server died before its answer was whole. */
  async function call(method, path, body) {
    const headers = { authorization: `Bearer ${TOKEN}` };
    if (body) headers["content-type"] = method === "PUT" ? "application/octet-stream" : "application/json";
    try {
      const response = await fetch(`${url}/v1/models${path}`, { method, headers, body });
      return { status: response.status, text: await response.text() };
    } catch {
      return undefined;
    }
  }
  return { cli, call };
}

async function history({ call }) {
  const commits = [];
  for (;;) {
    const page = JSON.parse((await call("GET", `/m/commits?after=${commits.length}`)).text).commits;
    if (page.length === 0) return commits;
    commits.push(...page);
  }
}

/** Commit n makes two walls, so that half of one would show. */
const wallsOf = (n) => [wallKey(1000 + 2 * n), wallKey(1001 + 2 * n)];
const commitBody = (n) =>
  JSON.stringify({ id: `${n}`, ops: wallsOf(n).map((globalId) => ({ op: "create", type: "IfcWall", globalId })) });

test("kill -9 during commits loses none that was acknowledged, and doubles none that is retried", async () => {
  const data = scratchFolder();
  let server = await serve(data);
  expect((await server.call("PUT", "/m", wallsFile())).status).toBe(201);
  const acknowledged = [];
  let sent = 0;

  // The orderly stop leaves a snapshot, so the last start replays a tail on top of one.
  for (const [signal, count] of [
    ["SIGKILL", 25],
    ["SIGTERM", 20],
    ["SIGKILL", 70],
  ]) {
    const goal = acknowledged.length + count;
    const unanswered = [];
    const writer = async () => {
      for (;;) {
        const n = sent++;
        const answer = await server.call("POST", "/m/commits", commitBody(n));
        if (!answer || answer.status === 503) return unanswered.push(n);
        expect(answer.status, answer.text).toBe(201);
        if (acknowledged.push(JSON.parse(answer.text)) === goal) server.cli.stop(signal);
      }
    };
    await Promise.all(Array.from({ length: 8 }, writer));
    expect(await server.cli.ended).toBe(signal === "SIGKILL" ? signal : 0);
    expect(acknowledged.length).toBeGreaterThanOrEqual(goal);

    server = await serve(data);
    const survived = await history(server);
    expect(acknowledged.map(({ revision }) => survived[revision - 1])).toEqual(acknowledged);
    const file = (await server.call("GET", "/m/export")).text;
    const walls = survived.slice(1).flatMap(({ id }) => wallsOf(Number(id)));
    expect(
      file
        .match(/0wall\d{17}/g)
        .slice(3)
        .sort(),
    ).toEqual(walls.sort());

    for (const n of unanswered) {
      const answer = await server.call("POST", "/m/commits", commitBody(n));
      expect(answer.status, answer.text).toBe(201);
      acknowledged.push(JSON.parse(answer.text));
    }
    expect((await history(server)).map(({ revision }) => revision)).toEqual(
      Array.from({ length: sent + 1 }, (_, i) => i + 1),
    );
  }
});

test("kill -9 during an import leaves the whole model or nothing", async () => {
  const data = scratchFolder();
  const streams = join(data, "streams");
  const folders = () => readdirSync(streams).filter((name) => name.startsWith("model-"));
  const file = wallsFile(100_000);
  const moments = {
    "stream-made": (folder) => folder !== undefined,
    "file-half-written": () => readdirSync(join(streams, ".drafts")).length > 0,
    "file-stored": (folder) => folder !== undefined && readdirSync(join(streams, folder)).length > 0,
    acknowledged: () => false,
  };
  const absent = [];
  let server = await serve(data);

  for (const [name, reached] of Object.entries(moments)) {
    const before = folders();
    let settled = false;
    const importing = server.call("PUT", `/${name}`, file).finally(() => {
      settled = true;
    });
    while (!settled && !reached(folders().find((folder) => !before.includes(folder)))) await setImmediate();
    await server.cli.stop("SIGKILL");
    const answer = await importing;

    server = await serve(data);
    const { models } = JSON.parse((await server.call("GET", "")).text);
    const unlisted = folders().filter((folder) => !models.some(({ id }) => folder === `model-${id}`));
    // An import that had stored its file is set aside, and any other leaves nothing.
    for (const folder of unlisted)
      expect(readFileSync(join(streams, folder, hash("sha256", file))).equals(file)).toBe(true);
    expect(readdirSync(join(streams, ".drafts"))).toEqual([]);
    if (!models.some(({ model }) => model === name)) {
      expect(answer).toBeUndefined();
      absent.push(name);
      expect((await server.call("PUT", `/${name}`, file)).status).toBe(201);
    }
    expect(withoutOrigin(Buffer.from((await server.call("GET", `/${name}/export`)).text)).equals(file)).toBe(true);
  }
  expect(absent, "at least one kill must interrupt an import").not.toEqual([]);
});
