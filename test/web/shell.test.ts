import { Writable } from "node:stream";
import { pino } from "pino";
import { expect, test } from "vitest";
import { PATIENTLY, useEditor } from "../support/browser.ts";

let logged = "";
const sink = new Writable({
  write(line, _encoding, done) {
    logged += line;
    done();
  },
});
const editor = useEditor({ logger: pino({ level: "trace" }, sink) });

test("the editor's files are typed, compressed and cached, and other names are not found", async () => {
  const get = (path: string, headers = {}) => editor.server.call("GET", path, { token: null, headers });
  const types = {
    "/": "text/html",
    "/main.js": "text/javascript",
    "/main.css": "text/css",
    "/icon.svg": "image/svg+xml",
  };
  for (const [path, type] of Object.entries(types)) {
    const { status, headers } = await get(path);
    expect([status, headers.get("content-type")?.split(";")[0], headers.get("content-encoding")]).toEqual([
      200,
      type,
      "gzip",
    ]);
    expect(headers.get("cache-control")).toBe("no-cache");
    expect((await get(path, { "if-none-match": headers.get("etag") })).status).toBe(304);
  }
  const plain = await get("/main.js", { "accept-encoding": "gzip;q=0" });
  expect(plain.headers.get("content-encoding")).toBe(null);
  const [chunk] = /chunk-\w+\.js/.exec(plain.bytes.toString()) ?? [];
  expect((await get(`/${chunk}`)).headers.get("cache-control")).toContain("immutable");
  for (const path of ["/missing.js", "/x%2F..%2Fmain.js", "/main"])
    expect((await get(path)).body.code).toBe("not-found");
});

test("/v1/me tells whom a token speaks for", async () => {
  const { token } = await editor.server.makeToken("vi", "viewer", "example");
  const { body } = await editor.server.call("GET", "/v1/me", { token });
  expect(body).toEqual({ user: "vi", role: "viewer", organization: null, model: "example" });
  expect((await editor.server.call("GET", "/v1/me", { token: null })).status).toBe(401);
});

test("a link opens the model, and its token stays out of the address bar, every request's address and the log", async () => {
  const { token } = await editor.server.makeToken("ana");
  const page = await editor.open({ token: null, path: "/" });
  const addresses: string[] = [];
  page.on("request", (request) => addresses.push(request.url(), request.headers().referer ?? ""));
  page.on("websocket", (socket) => addresses.push(socket.url()));
  await page.goto("about:blank");
  await page.goto(`${editor.server.url}/#token=${token}`);
  await page.getByRole("treeitem").first().waitFor();
  expect(page.url()).toBe(`${editor.server.url}/#/models/example`);
  await page.reload();
  await page.getByRole("button", { name: "Signed in as ana" }).click();
  await page.getByRole("menuitem", { name: "Sign out" }).click();
  await page.getByLabel("Token").waitFor();

  expect(addresses.join()).toContain("/sync");
  expect(logged).toContain("/v1/me");
  const stored = await page.evaluate("JSON.stringify(localStorage)");
  for (const place of [addresses.join(), logged, stored]) expect(place).not.toContain(token);
});

test("the form explains a bad token, takes a whole link, and returns once the token is revoked", async () => {
  const { id, token } = await editor.server.makeToken("bo");
  const page = await editor.open({ token: "错的" });
  expect(await page.getByRole("alert").textContent()).toContain("unknown, revoked or expired");
  await page.getByLabel("Token").fill(` ${editor.server.url}/#token=${token}&model=example `);
  await page.keyboard.press("Enter");
  await page.getByRole("heading", { name: "example", level: 1 }).waitFor();
  await editor.server.call("DELETE", `/v1/tokens/${id}`);
  await page.getByRole("alert").getByText("revoked").waitFor();
  await page.reload();
  await page.getByLabel("Token").waitFor();
});

test("an open model is followed to its new name", async () => {
  await editor.server.importModel("draft");
  const page = await editor.open({ path: "/models/draft" });
  await page.getByRole("treeitem", { name: "Example house" }).waitFor();
  await editor.server.call("PATCH", "/v1/models/draft", { body: { name: "final" } });
  const [{ key }] = await editor.server.entities("final", "IfcBuilding");
  await editor.server.commit("final", [{ op: "set", id: key, attribute: "Name", value: "Villa" }]);
  await page.getByRole("treeitem", { name: "Villa" }).waitFor();
  expect(page.url()).toBe(`${editor.server.url}/#/models/final`);
});

test("language, theme and pane width are set by keyboard, and outlast a reload", async () => {
  const page = await editor.open({ colorScheme: "light" });
  await page.getByRole("separator", { name: "Width of Model structure" }).press("ArrowRight");
  await page.getByRole("tab", { name: "Inspector" }).press("End");
  await page.getByRole("tab", { name: "Attachments", selected: true }).waitFor();
  await page.getByRole("button", { name: "Dark theme" }).press("Enter");
  await page.getByRole("button", { name: "切换到中文" }).press("Enter");
  await page.reload();
  expect((await page.getByRole("complementary", { name: "模型结构" }).boundingBox())?.width).toBe(316);
  expect(await page.evaluate("[document.documentElement.lang, getComputedStyle(document.body).colorScheme]")).toEqual([
    "zh-Hans",
    "dark",
  ]);
});

test("the policy stops inline script, inline style and framing", async () => {
  const policy = (await editor.server.call("GET", "/")).headers.get("content-security-policy");
  expect(policy).toMatch(/^default-src 'none';.*frame-ancestors 'none'/);
  expect(policy).not.toMatch(/'unsafe-|\*|data:/);
  const page = await editor.open({ token: null });
  await page.getByLabel("Token").waitFor();
  expect(editor.faults).toEqual([]);
  await page.evaluate(`for (const [tag, textContent] of [["script", "window.ran = true"], ["style", "body { opacity: 0 }"]])
    document.head.append(Object.assign(document.createElement(tag), { textContent }))`);
  expect(await page.evaluate("[window.ran, getComputedStyle(document.body).opacity]")).toEqual([undefined, "1"]);
  await expect
    .poll(() => editor.faults.filter((fault) => /^Content-Security-Policy: (script|style)/.test(fault)), PATIENTLY)
    .toHaveLength(2);
  await page.close();
  editor.faults.length = 0;
});
