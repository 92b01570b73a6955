import { gzipSync } from "node:zlib";
import { afterAll, beforeAll, expect, test } from "vitest";
import { parseIds } from "../../packages/validation/src/ids/parse.ts";
import { stepFile } from "../support/models/building.ts";
import { entity, idsText, specification } from "../support/models/ids-text.ts";
import { startServer, type TestServer } from "../support/server.ts";
import { rawZip } from "../support/zip.ts";

const WALL = "2O2Fr$t4X7Zf8NOew3FNld";
const NAME = "外墙";
const step = String(stepFile("IFC4", `#1=IFCWALL('${WALL}',$,'${NAME}',$,$,$,$,$,.SHEAR.);`));
const xml = `<?xml version="1.0" encoding="UTF-8"?>
<ifcXML xmlns="http://www.buildingsmart-tech.org/ifcXML/IFC4/Add2">
<IfcWall id="i1" GlobalId="${WALL}" Name="${NAME}" PredefinedType="shear"/>
</ifcXML>`;
const ids = `<?xml version="1.0" encoding="UTF-8"?>\n${idsText(specification(entity("IFCWALL"))).replace("Maße", NAME)}`;

const gbk = (text) => Buffer.from(text.replace(NAME, "\xcd\xe2\xc7\xbd"), "latin1");
const zipped = (name, text) => rawZip({ name: "read me.txt" }, { name, content: Buffer.from(text) });
const SAVINGS = Object.entries({
  "with a byte-order mark": (text) => Buffer.from(`\ufeff${text}`),
  "as UTF-16LE": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  "as UTF-16BE": (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
  "as UTF-16 with no mark": (text) => Buffer.from(text, "utf16le"),
  "as GBK": (text) => gbk(text.replace("UTF-8", "GB2312")),
  "with CR": (text) => Buffer.from(text.replaceAll("\n", "\r")),
  "with CRLF": (text) => Buffer.from(text.replaceAll("\n", "\r\n")),
  "after blank lines": (text) => Buffer.from(`\r\n \n${text}`),
});
const PACKINGS = Object.entries({
  gzipped: (text) => gzipSync(text),
  "zipped in a folder with a GBK name": (text) => zipped(gbk(`${NAME}/A B.IFC`), text),
  "zipped with a wrong extension": (text) => zipped("model.txt", text),
  "zipped as UTF-16 with no extension": (text) => zipped("model", Buffer.from(`\ufeff${text}`, "utf16le")),
});

let server: TestServer;
let count = 0;
beforeAll(async () => {
  server = await startServer();
});
afterAll(() => server.stop());

async function importedWall(bytes, query = "") {
  const model = `m${count++}`;
  expect((await server.call("PUT", `/v1/models/${model}${query}`, { body: bytes })).body).toMatchObject({ model });
  return (await server.entity(model, WALL)).attributes;
}

test.each([...SAVINGS, ...PACKINGS])("STEP and ifcXML are read %s", async (_, save) => {
  for (const text of [step, xml])
    expect(await importedWall(save(text))).toMatchObject({ Name: NAME, PredefinedType: "SHEAR" });
});

test("STEP is read in lower case", async () => {
  const lower = Buffer.from(step.toLowerCase().replace(WALL.toLowerCase(), () => WALL));
  expect(await importedWall(lower)).toMatchObject({ Name: NAME, PredefinedType: "SHEAR" });
});

test("a given encoding outweighs the one that ifcXML declares", async () => {
  expect(await importedWall(gbk(xml), "?encoding=gbk")).toMatchObject({ Name: NAME });
});

test.each(SAVINGS)("IDS is read %s", (_, save) => {
  expect(parseIds(save(ids), "a")).toMatchObject({ title: NAME, specifications: [{ name: "S" }] });
});

test("IDS in Windows-1252 keeps its euro sign", () => {
  const bytes = Buffer.from(ids.replace("UTF-8", "windows-1252").replace(NAME, "\x80"), "latin1");
  expect(parseIds(bytes, "a").title).toBe("€");
});

const model = { name: "a.ifc", content: Buffer.from(step) };
test.each([
  ["an entry that climbs out", [model, { name: "a/../../b.png" }], 400, /points outside/],
  ["one that does so with backslashes", [model, { name: "..\\b.png" }], 400, /points outside/],
  ["an absolute path", [model, { name: "/b.png" }], 400, /points outside/],
  ["a drive", [model, { name: "C:\\b.png" }], 400, /points outside/],
  ["a control character", [model, { name: "b\0.png" }], 400, /control character/],
  ["one name twice", [model, { ...model, name: "./a.ifc" }], 400, /a\.ifc twice/],
  ["a size past the limit", [{ ...model, size: 4e9 }], 413, /past the limit/],
  ["sizes that pass it together", [model, { name: "b", size: 2e9 }, { name: "c", size: 2e9 }], 413, /past the limit/],
  ["an understated size", [{ name: "a.ifc", content: Buffer.alloc(1e7), size: 9 }], 400, /too many bytes/],
  ["a password", [{ ...model, flags: 1 }], 400, /a\.ifc is encrypted/],
  ["no model", [{ name: "a.pdf" }], 400, /no IFC model \(a\.pdf\)/],
  ["only another zip", [{ name: "a.ifczip" }], 400, /Take a\.ifczip out/],
])("a zip with %s is refused, and nothing is stored", async (_, entries, status, cause) => {
  const before = (await server.call("GET", "/v1/models")).body;
  const { body } = await server.call("PUT", "/v1/models/refused", { body: rawZip(...entries) });
  expect(body).toMatchObject({ status, detail: expect.stringMatching(cause) });
  expect((await server.call("GET", "/v1/models")).body).toEqual(before);
});
