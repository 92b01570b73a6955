import { execFile } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, readdir, readFile, writeFile } from "node:fs/promises";
import { request } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import { setTimeout } from "node:timers/promises";
import { promisify } from "node:util";
import { expect, onTestFinished, test } from "vitest";
import { DEFAULT_LIMITS } from "#sync";
import { startServer, TestServer } from "../support/server.ts";
import { rename, WALL, wallsFile } from "../support/store.ts";

async function serve(options = {}) {
  const server = await startServer(options);
  onTestFinished(() => server.stop());
  return server;
}

function upload(server: TestServer, headers = {}) {
  const authorization = `Bearer ${server.token}`;
  const sending = request(`${server.url}/v1/models/m`, { method: "PUT", headers: { authorization, ...headers } });
  onTestFinished(() => void sending.destroy());
  return { sending, answer: once(sending, "response").then(([response]) => json(response)) };
}

test.each([
  ["of a known length", { "content-length": 1000 }],
  ["in chunks", {}],
])("an upload %s that stalls is given up, and leaves nothing", async (_case, headers) => {
  const server = await serve({ limits: { ...DEFAULT_LIMITS, stallSeconds: 0.2 } });
  const { sending, answer } = upload(server, headers);
  sending.write("ISO-10303-21;");
  expect(await answer).toMatchObject({ status: 408, code: "stalled", detail: expect.stringContaining("13 bytes") });
  expect(server.store.catalog.listModels()).toEqual([]);
});

test("a server that was busy for longer than a stall does not blame the upload", async () => {
  const server = await serve({ limits: { ...DEFAULT_LIMITS, stallSeconds: 0.5 } });
  const { sending, answer } = upload(server);
  const file = wallsFile();
  for (let at = 0; at < 20; at++) {
    await new Promise((sent) => sending.write(file.subarray(at, at + 1), sent));
    if (at === 10) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 600);
    await setTimeout(10);
  }
  sending.end(file.subarray(20));
  expect(await answer).toMatchObject({ model: "m" });
});

test("a damaged snapshot is passed over, and written anew", async () => {
  const server = await serve();
  await server.importModel("m", wallsFile());
  await server.commit("m", rename("first").ops);
  await server.pause();
  const files = await readdir(server.data, { recursive: true });
  const path = join(server.data, String(files.find((file) => file.endsWith("snapshot"))));
  const sound = await readFile(path, "latin1");
  expect(sound).toContain("first");
  await writeFile(path, sound.replaceAll("first", "worst"), "latin1");

  await server.resume();
  expect((await server.entity("m", WALL)).attributes.Name).toBe("first");
  await server.pause();
  expect(await readFile(path, "latin1")).toBe(sound);
});

// A limit on the size of files makes real writes fail half way, as a full disk does.
test.skipIf(process.platform === "win32")("a commit without room gets 507, and what landed is kept", async () => {
  const server = new TestServer(await mkdtemp(join(tmpdir(), "ifcsync-")));
  onTestFinished(() => server.stop());
  await server.resume();
  await server.importModel("m", wallsFile());
  await server.pause();
  const script = `
    import { randomBytes } from "node:crypto";
    import { TestServer } from "./test/support/server.ts";
    const server = new TestServer(process.argv[1]);
    await server.resume();
    const set = (attribute, value) => server.commit("m", [{ op: "set", id: "${WALL}", attribute, value }]);
    const answers = [await set("Name", "before"), await set("Description", randomBytes(500_000).toString("hex"))];
    answers.push(await server.call("GET", "/v1/models/m/entities/${WALL}"));
    console.log(JSON.stringify(answers.map(({ body }) => body)));
    process.exit();`;
  const node = [
    process.execPath,
    "--import=./scripts/register-typescript.mjs",
    "--conditions=ifcsync-source",
    "--input-type=module",
    "-e",
    script,
  ];
  const limited = ["-c", 'ulimit -f 2001 && exec "$@"', "sh", ...node, server.data];
  const [, refusal, read] = JSON.parse((await promisify(execFile)("sh", limited)).stdout);
  expect(refusal).toMatchObject({ status: 507, code: "storage-full", detail: expect.stringContaining("no room") });
  expect(read.attributes.Name).toBe("before");

  await server.resume();
  expect(await server.entity("m", WALL)).toEqual(read);
  expect((await server.commit("m", rename("after").ops)).body.revision).toBe(3);
});
