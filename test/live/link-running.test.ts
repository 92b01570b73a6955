import { once } from "node:events";
import {
  appendFileSync,
  closeSync,
  openSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
  writeSync,
} from "node:fs";
import { createServer, request } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { keepToken } from "../../packages/cli/src/remote/kept-tokens.ts";
import { ROOT, runCli } from "../support/cli.ts";
import { linkSite, renamed } from "../support/linking.ts";
import { A, B, C } from "../support/models/small-model.ts";
import { startServer, type TestServer } from "../support/server.ts";

let server: TestServer;
beforeAll(async () => {
  server = await startServer();
});
afterAll(() => server.stop());

/** Stands before the server, and runs `between` once: after it has answered such a request, and before the link hears. */
async function interpose(route: string, between: () => unknown): Promise<string> {
  let isDue = true;
  const proxy = createServer((asked, reply) => {
    const { method, headers, url = "" } = asked;
    const forwarded = request(server.url + url, { method, headers }, async (answer) => {
      if (isDue && url.includes(route) && Number(answer.statusCode) < 300) {
        isDue = false;
        await between();
      }
      answer.pipe(reply.writeHead(Number(answer.statusCode), answer.headers));
    });
    asked.pipe(forwarded);
  });
  await once(proxy.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void proxy.close().closeAllConnections());
  return `http://127.0.0.1:${(proxy.address() as AddressInfo).port}`;
}

test("a running link bears a slow writer, a rename, a restart of the server and a token that ends", async () => {
  const site = await linkSite(server);
  const login = (token: string) => {
    const before = process.env.XDG_CONFIG_HOME;
    process.env.XDG_CONFIG_HOME = site.folder;
    keepToken(server.url, token);
    process.env.XDG_CONFIG_HOME = before ?? "";
  };
  login(site.token.token);
  Object.assign(site.env, { IFCSYNC_TOKEN: "", XDG_CONFIG_HOME: site.folder });
  const link = site.start("--pull", "--prefer", "file");
  await link.printed(/Pulled revision 1/);
  expect(await site.once()).toMatchObject({ code: 2, notices: [{ detail: expect.stringContaining("is running") }] });

  let memory = renamed(site.read(), A, "A1");
  writeFileSync(site.file, memory.slice(0, memory.indexOf("#60=")));
  await link.printed(/"unfinished"/);
  appendFileSync(site.file, memory.slice(memory.indexOf("#60=")));
  await link.printed(/as revision 2/);

  renameSync(site.file, `${site.file}.bak`);
  await link.printed(/"missing"/);
  await server.pause();
  memory = renamed(memory, A, "A2");
  writeFileSync(`${site.file}.tmp`, memory);
  renameSync(`${site.file}.tmp`, site.file);
  await link.printed(/keeps trying/);
  await server.resume();
  await link.printed(/as revision 3/);

  await server.call("DELETE", `/v1/tokens/${site.token.id}`);
  await link.printed(/"reason":"token"/);
  memory = renamed(memory, B, "B1");
  writeFileSync(site.file, memory);
  login((await server.makeToken("ana", "member" as never)).token);
  await link.printed(/as revision 4/);

  await site.colleague(C, "C1");
  await link.printed(/Pulled revision 5/);
  // --prefer was for the save that waited at the start, and not for this one.
  writeFileSync(site.file, renamed(memory, C, "Mine"));
  await link.printed(/NOT pushed/);
  expect([await link.stop(), await site.names()]).toEqual([0, ["A2", "B1", "C1"]]);
});

test.each(["pushed", "proposed"])(
  "a save lands once if the link is killed before it hears that it is %s",
  async (way) => {
    const site = await linkSite(server);
    if (way === "proposed") await site.must("admin", "PUT", "/policy", { approvals: 1 });
    await site.once("--pull");
    const opened = site.read();
    writeFileSync(site.file, renamed(opened, A, "A1"));
    const link = site.start("--server", await interpose("/pushes", () => link.stop("SIGKILL")));
    expect([await link.ended, link.stdout]).toEqual(["SIGKILL", ""]);

    // The next save undoes the one that the link never heard of.
    await site.save(renamed(opened, B, "B1"));
    const { branches } = await site.must("ana", "GET", "/branches");
    expect(await site.names(branches[0]?.name)).toEqual(["A", "B1", "C"]);
    if (way === "pushed") expect([branches, await site.revision()]).toEqual([[], 3]);
    else expect(branches).toMatchObject([{ revision: branches[0].from + 2 }]);
  },
);

test("a save that comes while a pull is on its way is pushed, and not overwritten", async () => {
  const site = await linkSite(server);
  await site.once("--pull");
  await site.colleague(B, "B1");
  const proxy = await interpose("/export", () => writeFileSync(site.file, renamed(site.read(), A, "A1")));
  expect((await site.once("--pull", "--server", proxy)).events).toEqual(["pushed", "pulled"]);
  expect([await site.names(), site.read()]).toEqual([["A1", "B1", "C"], await site.exported()]);
});

test("a save into the file that a pull has replaced, by a tool that held it open, is kept", async () => {
  const site = await linkSite(server);
  await site.once("--pull");
  const mine = renamed(site.read(), A, "A1");
  const held = openSync(site.file, "r+");
  await site.colleague(B, "B1");
  await site.once("--pull");
  writeSync(held, mine);
  closeSync(held);
  expect((await site.once("--pull")).events).toEqual(["set-aside", "current"]);
  const kept = readdirSync(site.folder).filter((name) => name.includes("unpushed"));
  expect(kept.map((name) => readFileSync(join(site.folder, name), "latin1"))).toEqual([mine]);
});

test("a file that a killed pull left aside is put back, with the save that had just reached it", async () => {
  const site = await linkSite(server);
  await site.once("--pull");
  const kept = (name: string) => join(site.folder, ".house.ifc.ifcsync", name);
  writeFileSync(kept("incoming"), site.read());
  writeFileSync(kept("replaced"), renamed(site.read(), A, "A1"));
  rmSync(site.file);
  expect((await site.once("--pull")).events).toEqual(["pushed", "current"]);
  expect(await site.names()).toEqual(["A1", "B", "C"]);
});

test("the example runs", async () => {
  await server.importModel("example");
  const env = { IFCSYNC_SERVER: server.url, IFCSYNC_TOKEN: server.token };
  const { code, stdout } = await runCli([], { env, script: join(ROOT, "examples/linked-file.mjs") });
  expect([code, stdout]).toEqual([0, expect.stringMatching(/Pushed.*Pulled.*own edit: true.*colleague's: true/s)]);
});
