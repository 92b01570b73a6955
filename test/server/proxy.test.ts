import { randomBytes } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { connect } from "#client";
import { PATIENTLY, useEditor } from "../support/browser.ts";
import { ROOT, runCli, scratchFolder } from "../support/cli.ts";
import { exampleBuilding } from "../support/models/building.ts";
import { freePorts } from "../support/nats.ts";
import { startNginx } from "../support/nginx.ts";
import { modelPath, TestServer } from "../support/server.ts";
import { StockClient } from "../support/stock-client.ts";

const editor = useEditor();

/** Past the 1 MB that nginx takes by default. */
const LARGE = Buffer.from(exampleBuilding())
  .toString("latin1")
  .replace("DATA;", `DATA;\n/* ${randomBytes(2_000_000).toString("hex")} */`);

/** The file that we ship, with one of its two locations, our addresses and no TLS. */
function shipped(listen: string, prefix: string, upstream = new URL(editor.server.url).host): string {
  return readFileSync(join(ROOT, "infra/nginx.conf"), "utf8")
    .replace("127.0.0.1:4380", upstream)
    .replace("/var/log/nginx/", "")
    .replace("443 ssl", listen)
    .replaceAll(/^ *ssl_.*$/gm, "")
    .replaceAll(/^ {2}location (\S+) \{.*?^ {2}\}/gms, (block, path) => (path === `${prefix}/` ? block : ""));
}

describe.each(["", "/ifcsync"])("infra/nginx.conf, serving at %j", (prefix) => {
  const model = `site a/b 100%?${prefix.length}`;
  const proxied = new TestServer("");
  let nginx: Awaited<ReturnType<typeof startNginx>>;
  beforeAll(async () => {
    nginx = await startNginx((listen) => shipped(listen, prefix));
    proxied.url = nginx.url + prefix;
    await proxied.importModel(model, LARGE);
  });
  afterAll(() => nginx.stop());

  test("a large model with a slash in its name comes back whole", async () => {
    expect((await proxied.exportModel(model)).equals(await editor.server.exportModel(model))).toBe(true);
    expect((await proxied.exportModel(model)).length).toBeGreaterThan(4_000_000);
  });

  test("Location leads to a commit and to a job", async () => {
    const [wall] = await proxied.entities(model, "IfcWall");
    const headers = { prefer: "respond-async" };
    for (const answer of [
      await proxied.commit(model, [{ op: "set", id: wall.key, attribute: "Name", value: "Renamed" }]),
      await proxied.call("PUT", modelPath(`${model} later`), { body: exampleBuilding(), headers }),
    ]) {
      const address = new URL(answer.headers.get("location"), proxied.url);
      const followed = await fetch(address, { headers: { authorization: `Bearer ${proxied.token}` } });
      expect(followed.status, address.href).toBe(200);
      expect(await followed.json()).toMatchObject({ id: answer.body.id });
    }
  });

  test("the command line imports a large file, and is told why when it cannot", async () => {
    const file = join(scratchFolder(), "large.ifc");
    writeFileSync(file, LARGE);
    const run = (token) =>
      runCli(["import", file, "--model", `${model} cli`, "--server", proxied.url, "--token", token]);
    expect((await run("wrong")).stderr).toMatch(/token/i);
    expect((await run(proxied.token)).code).toBe(0);
    expect((await run(proxied.token)).stderr).toMatch(/exists|already/);
  });

  test("a stock Yjs client joins, and its token is in no log, also while the server is down", async () => {
    const [wall] = await proxied.entities(model, "IfcWall");
    const client = await new StockClient(proxied.url, { model, key: wall.key, token: proxied.token }).online();
    expect(client.attributes.get("Name")).toBe(wall.attributes.Name);
    client.provider.destroy();
    await expect.poll(() => nginx.log("ifcsync.log")).toContain(`/yjs/${wall.key} HTTP/1.1" 101`);

    const [unused] = await freePorts(1);
    const down = await startNginx((listen) => shipped(listen, prefix, `127.0.0.1:${unused}`));
    onTestFinished(() => down.stop());
    const address = `${down.url}${prefix}/v1/models/m`;
    expect((await fetch(`${address}/yjs/${wall.key}?token=${proxied.token}`)).status).toBe(502);
    await fetch(`${address}/export`);
    await expect.poll(down.errors).toContain("/v1/models/m/export");
    expect(down.log("ifcsync.log")).toContain(`/yjs/${wall.key} HTTP/1.1" 502`);
    for (const each of [nginx, down]) expect(each.errors() + each.log("ifcsync.log")).not.toContain(proxied.token);
  });

  test("an edit by the SDK shows live in the editor", async () => {
    const context = await editor.browser.newContext({ locale: "en-GB" });
    const page = await context.newPage();
    const fragment = new URLSearchParams({ token: proxied.token, path: `/models/${encodeURIComponent(model)}` });
    // Without the last slash, as people type it.
    await page.goto(`${proxied.url}#${fragment}`);
    await page.getByRole("treeitem").first().waitFor();

    const client = await connect({ server: proxied.url, model, token: proxied.token });
    onTestFinished(() => client.close());
    const { entities } = await client.search({ type: "IfcProject" });
    await client.set(entities[0].key, "Name", "Behind a proxy");
    await expect.poll(() => page.getByRole("treeitem").first().textContent(), PATIENTLY).toContain("Behind a proxy");
  });
});

test("the command line names the proxy when its own limit refuses a file", async () => {
  const nginx = await startNginx(
    (listen) => `server { listen ${listen}; location / { proxy_pass ${editor.server.url}; } }`,
  );
  onTestFinished(() => nginx.stop());
  const file = join(scratchFolder(), "large.ifc");
  writeFileSync(file, LARGE);
  const { stderr } = await runCli(["import", file, "--server", nginx.url, "--token", editor.server.token]);
  expect(stderr).toContain("client_max_body_size");
});
