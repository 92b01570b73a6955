import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { createServer as createTlsServer } from "node:https";
import { join } from "node:path";
import { Webhook } from "standardwebhooks";
import { expect, onTestFinished, test, vi } from "vitest";
import { addressPolicy, PUBLIC_ONLY } from "#addresses";
import { Cli, ROOT, scratchFolder } from "../../../../test/support/cli.ts";
import { agentFor } from "./agents.ts";
import { retryAfterMs } from "./retry-after.ts";
import { MAX_RESPONSE_BYTES, send } from "./send.ts";

const [SECRET, OLDER, OTHER] = [1, 2, 3].map((fill) => `whsec_${Buffer.alloc(32, fill).toString("base64")}`);
const EVENT = { type: "commit", data: { message: "Tür 门 🚪" } };
const MESSAGE = { id: "msg_1", body: JSON.stringify(EVENT), secrets: [SECRET] };
const LOOPBACK = { addresses: addressPolicy(false, ["127.0.0.1"]) };

async function receiver(answer = (response) => response.writeHead(204).end(), create = createServer) {
  const seen = { connections: 0, requests: [] };
  const server = create(async (request, response) => {
    seen.requests.push({ headers: request.headers, body: Buffer.concat(await request.toArray()) });
    answer(response);
  }).on("connection", () => seen.connections++);
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  const { port } = server.address();
  return { seen, port, url: `http://127.0.0.1:${port}/hook` };
}

test("each try is signed afresh under one id, and either secret of a rotation verifies it", async () => {
  const { url, seen } = await receiver();
  vi.useFakeTimers({ toFake: ["Date"] });
  onTestFinished(() => void vi.useRealTimers());
  for (const tries of [0, 1]) {
    vi.setSystemTime(Date.now() + 3_600_000);
    expect(await send({ ...MESSAGE, url, secrets: [SECRET, OLDER] }, LOOPBACK)).toMatchObject({
      ok: true,
      status: 204,
    });
    const { body, headers } = seen.requests[tries];
    expect(headers).toMatchObject({ "webhook-id": "msg_1", "content-type": "application/json" });
    for (const secret of [SECRET, OLDER]) expect(new Webhook(secret).verify(body, headers)).toEqual(EVENT);
    expect(() => new Webhook(OTHER).verify(body, headers)).toThrow("No matching signature");
  }
  expect(seen.connections).toBe(1);
});

test("a refused receiver sees no connection, by address or by name", async () => {
  const { url, port, seen } = await receiver();
  const resolve = async () => ["127.0.0.1"];
  for (const target of [url, `http://2130706433:${port}/`, `http://erp.example:${port}/`]) {
    const outcome = await send({ ...MESSAGE, url: target }, { addresses: PUBLIC_ONLY, resolve });
    expect(outcome).toMatchObject({ ok: false, status: null, error: expect.stringContaining("a loopback address") });
  }
  expect(seen.connections).toBe(0);
});

test("the address that was judged is the one connected to, and its connection serves no stricter policy", async () => {
  const { port, seen } = await receiver();
  const resolve = vi.fn(async () => ["127.0.0.1"]);
  const request = { ...MESSAGE, url: `http://erp.example:${port}/` };
  expect((await send(request, { ...LOOPBACK, resolve })).ok).toBe(true);
  expect(resolve).toHaveBeenCalledOnce();
  expect((await send(request, { addresses: PUBLIC_ONLY, resolve })).ok).toBe(false);
  expect(seen.requests.map(({ headers }) => headers.host)).toEqual([`erp.example:${port}`]);
});

test("a redirect is a failure, and is not followed", async () => {
  const elsewhere = await receiver();
  const { url } = await receiver((response) => response.writeHead(307, { location: elsewhere.url }).end());
  const error = expect.stringContaining("Redirects");
  expect(await send({ ...MESSAGE, url }, LOOPBACK)).toMatchObject({ ok: false, status: 307, error });
  expect(elsewhere.seen.connections).toBe(0);
});

test("a refusal keeps its text and its Retry-After", async () => {
  const { url } = await receiver((response) => response.writeHead(429, { "retry-after": "7" }).end("busy"));
  expect(await send({ ...MESSAGE, url }, LOOPBACK)).toMatchObject({
    status: 429,
    retryAfterMs: 7000,
    response: "busy",
  });
});

test.each([
  ["hangs", () => {}, /Timed out after 500 ms/],
  ["drops the connection", (response) => response.destroy(), /hang up/],
  ["speaks no HTTP", (response) => response.socket.end("hello\r\n"), /Parse Error/],
  [
    "switches protocols",
    (response) => response.writeHead(101, { connection: "upgrade", upgrade: "x" }).end(),
    /closed/,
  ],
])("a receiver that %s has failed", async (what, answer, reason) => {
  const timeoutMs = what === "hangs" ? 500 : 60_000;
  const outcome = await send({ ...MESSAGE, url: (await receiver(answer)).url }, { ...LOOPBACK, timeoutMs });
  expect(outcome).toMatchObject({ ok: false, status: null, error: expect.stringMatching(reason) });
});

test("a resolver that hangs times out, and a signal ends an attempt", async () => {
  const { url, port } = await receiver(() => {});
  const policy = { ...LOOPBACK, timeoutMs: 50, resolve: () => new Promise(() => {}) };
  expect((await send({ ...MESSAGE, url: `http://erp.example:${port}/` }, policy)).error).toContain("Timed out");
  expect((await send({ ...MESSAGE, url, signal: AbortSignal.timeout(50) }, LOOPBACK)).error).toContain("aborted");
});

test.each([100_000, 1])("an answer that sends %i bytes and never ends is hung up on", async (size) => {
  let closed: Promise<unknown>;
  const { url } = await receiver((response) => {
    closed = new Promise((resolve) => response.on("close", resolve));
    response.write("x".repeat(size));
  });
  const response = "x".repeat(Math.min(size, MAX_RESPONSE_BYTES));
  expect(await send({ ...MESSAGE, url }, LOOPBACK)).toMatchObject({ ok: true, status: 200, response });
  await closed;
});

test.each([
  ["120", 120_000],
  ["9".repeat(400), 86_400_000],
  ["Mon, 05 Jan 2026 09:31:00 GMT", 60_000],
  ["Monday, 05-Jan-26 09:31:00 GMT", 60_000],
  ["Mon Jan  5 09:31:00 2026", 60_000],
  ["Sun, 04 Jan 2026 09:31:00 GMT", 0],
  ...["-1", "1.5", "soon", "Monday", "", undefined].map((header) => [header, undefined]),
])("Retry-After %.40s", (header, wait) => expect(retryAfterMs(header, Date.parse("2026-01-05T09:30Z"))).toBe(wait));

test("the example receiver verifies signatures and drops repeats", async () => {
  const script = join(ROOT, "examples/webhook-receiver.mjs");
  const example = new Cli([], { script, env: { WEBHOOK_SECRET: SECRET, PORT: "0", HOST: "127.0.0.1" } });
  const [, url] = await example.printed(/Listening on (\S+)\n/);
  const statuses = [];
  for (const change of [{ secrets: [OTHER] }, {}, {}, { id: "msg_2", body: '{"type":"test"}' }]) {
    statuses.push((await send({ ...MESSAGE, url, ...change }, LOOPBACK)).status);
  }
  expect(statuses).toEqual([401, 204, 204, 204]);
  await example.printed(/"test"}\n/);
  expect(example.stdout).toBe(`${MESSAGE.body}\n{"type":"test"}\n`);
});

test("HTTPS delivers only to a trusted certificate for the URL's name, at an allowed address", async () => {
  const files = ["cert.pem", "key.pem"].map((name) => join(scratchFolder(), name));
  const request = "req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext subjectAltName=DNS:erp.example";
  execFileSync("openssl", [...request.split(" "), "-out", files[0], "-keyout", files[1]], { stdio: "ignore" });
  const [cert, key] = files.map((file) => readFileSync(file));
  const { port, seen } = await receiver(undefined, (listener) => createTlsServer({ cert, key }, listener));
  const addresses = addressPolicy(false, ["127.0.0.1"]);
  const to = (host: string, policy = addresses) =>
    send({ ...MESSAGE, url: `https://${host}:${port}/` }, { addresses: policy, resolve: async () => ["127.0.0.1"] });

  expect((await to("erp.example", PUBLIC_ONLY)).error).toContain("a loopback address");
  expect(seen.connections).toBe(0);
  expect((await to("erp.example")).error).toMatch(/self.signed/);
  agentFor(addresses, new URL("https://erp.example")).options.ca = cert;
  expect(await to("erp.example")).toMatchObject({ ok: true, status: 204 });
  expect((await to("other.example")).error).toContain("altnames");
  expect(seen.requests.map(({ body, headers }) => new Webhook(SECRET).verify(body, headers))).toEqual([EVENT]);
});
