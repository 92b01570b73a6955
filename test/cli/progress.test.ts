import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer, type IncomingMessage, request, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { problemError } from "#protocol";
import { ROOT, runCli, scratchFolder } from "../support/cli.ts";
import { exampleBuilding } from "../support/models/building.ts";
import { crowdedModel } from "../support/models/crowded-model.ts";
import { startServer, type TestServer } from "../support/server.ts";

const PATIENTLY = { timeout: 30_000 };
const ERASE = "\r\x1b[K";

let server: TestServer;
beforeAll(async () => {
  server = await startServer();
  await server.importModel("example");
});
afterAll(() => server.stop());

type Intercept = (asked: IncomingMessage, answer: ServerResponse, forward: () => Promise<IncomingMessage>) => unknown;

/** A proxy before the server. What `intercept` does not answer itself goes through. */
async function environmentWith(intercept: Intercept) {
  const proxy = createServer(async (asked, answer) => {
    const forward = () =>
      new Promise<IncomingMessage>((resolve) =>
        asked.pipe(request(server.url + asked.url, { method: asked.method, headers: asked.headers }, resolve)),
      );
    await intercept(asked, answer, forward);
    if (answer.headersSent) return;
    const real = await forward();
    real.pipe(answer.writeHead(Number(real.statusCode), real.headers));
  });
  await once(proxy.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void proxy.close().closeAllConnections());
  return { IFCSYNC_SERVER: `http://127.0.0.1:${(proxy.address() as AddressInfo).port}`, IFCSYNC_TOKEN: server.token };
}

function answerBusy(answer: ServerResponse): void {
  const { problem } = problemError("unavailable", "The memory budget is full.", { retryAfter: 0.001 });
  answer.writeHead(503, { "content-type": "application/problem+json", "retry-after": 1 }).end(JSON.stringify(problem));
}

function savedAs(content: string | Buffer): string {
  const file = join(scratchFolder(), "tower.ifc");
  writeFileSync(file, content);
  return file;
}

/** util-linux's `script` gives the command a terminal. */
function onTerminal(command: string, env: Record<string, string> = {}) {
  const options = { cwd: ROOT, env: { ...process.env, TERM: "xterm", NODE: process.execPath, ...env } };
  const child = spawn("script", ["-qec", command, "/dev/null"], options);
  onTestFinished(() => void child.kill("SIGKILL"));
  const terminal = { screen: "", ended: once(child, "close"), type: (text: string) => child.stdin.write(text) };
  child.stdout.setEncoding("utf8").on("data", (text) => {
    terminal.screen += text;
  });
  return terminal;
}

const onLinux = test.runIf(process.platform === "linux");

onLinux("a terminal counts the seconds of any slow command, and the line is gone before the result", async () => {
  const terminal = onTerminal(
    '"$NODE" bin/ifcsync.js model list --json',
    await environmentWith(() => vi.waitUntil(() => /\[\d+ s\].*\[\d+ s\]/s.test(terminal.screen), PATIENTLY)),
  );
  expect(await terminal.ended).toEqual([0, null]);
  expect(terminal.screen).toMatch(/\[\d+ s\] Waiting for the server \(model list\)/);
  expect(JSON.parse(terminal.screen.split(ERASE).at(-1)).models[0].model).toBe("example");
});

onLinux("progress goes on while the main thread is held, and after a note", async () => {
  const script = join(scratchFolder(), "held.mjs");
  writeFileSync(
    script,
    `import { readSync, openSync } from "node:fs";
    const { Output } = await import(${JSON.stringify(join(ROOT, "dist/packages/cli/src/output.js"))});
    const output = new Output(false);
    output.transferred("Reading a\\x07.ifc", 2e6, 8e6);
    output.note("A note.");
    readSync(openSync("/dev/tty", "r"), Buffer.alloc(1));
    output.result({}, ["Done."]);`,
  );
  const terminal = onTerminal('"$NODE" "$HELD"', { HELD: script });
  await expect
    .poll(() => terminal.screen, PATIENTLY)
    .toMatch(/^A note.*\[\d+ s\] Reading a\\u0007.ifc: 2.0 MB of 8.0 MB/s);
  terminal.type("\n");
  await terminal.ended;
  expect(terminal.screen.split(ERASE).at(-1)).toBe("Done.\r\n");
});

test("an import waits for a busy server, and gives up after ten tries", async () => {
  let refusals = 2;
  const env = await environmentWith((_, answer) => refusals-- > 0 && answerBusy(answer));
  const file = savedAs(exampleBuilding());
  const patient = await runCli(["import", file, "--json"], { env });
  expect(JSON.parse(patient.stdout).model).toBe("tower");
  expect(patient.stderr).toBe(
    [2, 3]
      .map((n) => `The server is busy. Waiting 1 s for try ${n} of 10. It says: The memory budget is full.\n`)
      .join(""),
  );

  refusals = 100;
  const refused = await runCli(["import", file, "--model", "never"], { env });
  expect([refused.code, refusals]).toEqual([1, 90]);
  expect(refused.stderr).toMatch(/try 10 of 10.*\nifcsync: The memory budget is full.\n$/);
});

test("a push that landed behind a 503 lands once, and is reported as landed", async () => {
  await server.importModel("pushed");
  const file = savedAs(String(await server.exportModel("pushed")).replace("Ground floor south wall", "Renamed"));
  let tries = 0;
  const env = await environmentWith(async (asked, answer, forward) => {
    if (asked.method !== "POST" || ++tries > 1) return;
    (await forward()).resume();
    answerBusy(answer);
  });
  const { code, stdout } = await runCli(["push", "pushed", file], { env });
  expect([code, tries]).toEqual([0, 2]);
  expect(stdout).toContain("as revision 2: 1 change.");
  expect((await server.call("GET", "/v1/models/pushed")).body.revision).toBe(2);
});

test("log asks only for the changes that it prints, and counts the rest; as JSON it is whole", async () => {
  await server.importModel("crowded", crowdedModel(30));
  const walls = await server.entities("crowded", "IfcWall");
  await server.commit(
    "crowded",
    walls.map(({ key }) => ({ op: "set", id: key, attribute: "Name", value: "Same" })),
  );
  const limits = [];
  const env = await environmentWith(({ url }) => {
    if (url.includes("/commits")) limits.push(new URL(url, server.url).searchParams.get("maxChanges"));
  });
  const { stdout } = await runCli(["log", "crowded"], { env });
  expect(stdout.match(/MODIFIED/g)).toHaveLength(20);
  expect(stdout).toContain("and 10 more changes");
  expect(JSON.parse((await runCli(["log", "crowded", "--json"], { env })).stdout).commits[1].changes).toHaveLength(30);
  expect(limits).toEqual(["20", null]);
});
