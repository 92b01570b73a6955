import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { runCli, scratchFolder } from "../support/cli.ts";
import { stepFile } from "../support/models/building.ts";
import { startServer, type TestServer } from "../support/server.ts";

const WALL = "0wall".padEnd(22, "0");
/** In KOI8-R, which is never guessed. */
const [STENA, OKNO] = ["\xf3\xd4\xc5\xce\xc1", "\xef\xcb\xce\xcf"];
/** In GBK. The second is valid UTF-8 too. */
const [SLAB, QIANG] = ["\xc2\xa5\xb0\xe5", "\xc7\xbd"];

let server: TestServer;
beforeAll(async () => {
  server = await startServer();
});
afterAll(() => server.stop());

function fileWith(name: string, tag = "a") {
  const lines = [
    "#1=IFCPROJECT('0project00000000000000',$,'Project',$,$,$,$,$,$);",
    `#2=IFCWALL('${WALL}',$,'${name}',$,$,$,$,'${tag}',$);`,
  ];
  return Buffer.from(String(stepFile("IFC4", lines)), "latin1");
}
const create = (model: string, name: string, query = "") =>
  server.call("PUT", `/v1/models/${model}?source=cad${query}`, { body: fileWith(name) });
const push = async (model: string, body: Buffer, query = "source=cad") =>
  (await server.call("POST", `/v1/models/${model}/pushes?${query}`, { body })).body;
const nameIn = async (model: string) => (await server.entity(model, WALL)).attributes.Name;

test.each([
  ["slab", SLAB, "楼板"],
  ["wall", QIANG, "墙"],
])("a source's next file is read as its last was: %s", async (model, written, text) => {
  await create(model, "plain");
  await push(model, fileWith(written), "source=cad&encoding=gbk");
  expect(await push(model, fileWith(written, "b"))).toMatchObject({ revision: 3, encoding: "gbk", textSample: text });
  expect(await nameIn(model)).toBe(text);
});

test("a source's encoding comes before the model's, and outlasts a file without raw text", async () => {
  await create("source", SLAB, "&encoding=gbk");
  await push("source", fileWith(STENA), "source=cad&encoding=koi8-r");
  expect(await push("source", fileWith("plain"))).not.toHaveProperty("encoding");
  await push("source", fileWith(OKNO));
  expect(await nameIn("source")).toBe("Окно");
});

test("new text is read in the model's encoding unless it is UTF-8, and the command says so", async () => {
  await create("model", STENA, "&encoding=koi8-r");
  const file = join(scratchFolder(), "next.ifc");
  writeFileSync(file, fileWith(OKNO));
  const { stdout } = await runCli([
    "push",
    "model",
    file,
    "--dry-run",
    "--server",
    server.url,
    "--token",
    server.token,
  ]);
  expect(stdout).toMatch(/read as koi8-r, as in "Окно".*--encoding/s);
  expect(await push("model", fileWith(Buffer.from("Tür").toString("latin1")))).toMatchObject({ encoding: "utf-8" });
  expect(await nameIn("model")).toBe("Tür");
});
