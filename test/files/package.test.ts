import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import { afterAll, beforeAll, expect, test } from "vitest";
import { exportProject, importFile } from "#client";
import { openArchive, readPackage, readStep, writeIfcXml, writePackage } from "#formats";
import { Cli, ROOT, runCli, scratchFolder } from "../support/cli.ts";
import { A, smallModel } from "../support/models/small-model.ts";
import { natsForTest, startNode } from "../support/nodes.ts";
import { modelPath, startServer, type TestServer } from "../support/server.ts";
import { xsdErrors } from "../support/xsd.ts";
import { rawZip } from "../support/zip.ts";

const XSD = join(ROOT, "docs/schemas/BIMHeader.xsd");
const LIMITS = { maxBytes: 1e8 };
const MODEL = Buffer.from(smallModel("IFC4"));
const ATTACHED = ["消防 说明.pdf", "photo.JPG", "note.mp3", "walk.mp4", "part.ifc"];

let server: TestServer;
let sent: Buffer;
const put = (name, body, query = "", on = server) => on.call("PUT", modelPath(name) + query, { body });
const get = (path, on = server) => on.call("GET", `/v1/${path}`);
const zip = (files) =>
  rawZip(...Object.entries(files).map(([name, each]) => ({ name, content: Buffer.from(each as string) })));
const rules = (findings) => findings.map(({ rule }) => rule).filter((rule) => /^(BIMHeader|Package)\./.test(rule));
async function unzip(bytes): Promise<Record<string, Buffer>> {
  const files = {};
  for (const { name, read } of await openArchive(bytes, LIMITS)) files[name] = await read();
  return files;
}
const stepHeader = (models, references) =>
  `ISO-10303-21;HEADER;FILE_SCHEMA(('BIMHeader'));ENDSEC;DATA;#1=HEADINFO('\\X2\\738B\\X0\\','2.0');
  #2=MODELINFO(${models});#3=REFERENCEINFO(${references});ENDSEC;END-ISO-10303-21;`;

beforeAll(async () => {
  server = await startServer({ limits: { attachmentBytes: 1000 } });
  await put("tower", MODEL, "?project=harbour");
  await put("a/b: 机电", smallModel("IFC2X3"), "?project=harbour");
  for (const name of ATTACHED) {
    const path = `/v1/models/tower/attachments/${encodeURIComponent(name)}?entity=${encodeURIComponent(A)}`;
    expect((await server.call("PUT", path, { body: `about ${name}` })).status).toBe(201);
  }
  sent = (await get(`models/tower/export?format=package&author=${encodeURIComponent("Li & <Wang>")}`)).bytes;
});
afterAll(() => server.stop());

test("a package holds a valid header, the export, the attachments, checksums and the revision's hash", async () => {
  const files = await unzip(sent);
  const header = files["BIMHeader.xml"].toString();
  expect(await xsdErrors(header, XSD)).toEqual([]);
  const broken = [header.replace("<FileCount>1", "<FileCount>0"), header.replace("EXPRESS", "STEP")];
  expect((await xsdErrors(broken, XSD)).join()).toMatch(/FileCount.*FileType/);
  expect(files["tower.ifc"]).toEqual(await server.exportModel("tower"));
  expect(files["attachments/消防 说明.pdf"].toString()).toBe("about 消防 说明.pdf");
  const { SHA256SUMS, ...rest } = files;
  const sums = Object.entries(rest).map(
    ([path, bytes]) => `${createHash("sha256").update(bytes).digest("hex")}  ${path}\n`,
  );
  expect(SHA256SUMS.toString()).toBe(sums.join(""));
  expect(await readPackage(sent, LIMITS)).toMatchObject({
    header: {
      Author: "Li & <Wang>",
      Version: "6",
      FileType: "EXPRESS",
      FileCount: "1",
      TextNumber: "1",
      ImageNumber: "1",
      AudioNumber: "1",
      VideoNumber: "1",
      OthersNumber: "1",
      TotalRefNumber: "5",
    },
    models: [{ origin: { revision: 6, hash: (await get("models/tower/commits/6")).body.hash } }],
    verified: true,
    findings: [],
  });
});

test("a past revision has the attachments of its time, and the same bytes each time", async () => {
  const past = async () => (await get("models/tower/export?format=package&at=3")).bytes;
  const read = await readPackage(await past(), LIMITS);
  expect(read?.models[0].attachments.map(({ name }) => name).sort()).toEqual(ATTACHED.slice(0, 2).sort());
  expect(await past()).toEqual(await past());
});

test.each(["EXPRESS", "XML"] as const)(
  "a project in %s comes back with its names, files and ties",
  async (fileType) => {
    const access = { server: server.url, token: server.token };
    const bytes = await exportProject({ ...access, project: "harbour", fileType });
    const answer = await importFile(bytes, { ...access, model: "unused", project: fileType, prefix: `${fileType} ` });
    expect(answer.findings).toEqual([]);
    expect(answer.package).toMatchObject({
      header: { FileType: fileType, FileCount: "2" },
      verified: true,
      models: [
        { model: `${fileType} a/b: 机电`, schema: "IFC2X3", revision: 1, attachments: 0 },
        { model: `${fileType} tower`, project: fileType, revision: 2, attachments: 5 },
      ],
    });
    const listed = async (model) =>
      (await get(`models/${model}/attachments`)).body.attachments.map(({ name, hash, entities }) => [
        name,
        hash,
        entities,
      ]);
    expect(await listed(`${fileType} tower`)).toEqual(await listed("tower"));
    expect((await get(`models/${fileType} tower/verify`)).body).toMatchObject({ ok: true, files: 6 });
  },
);

test("a project's models land together on NATS, and another node serves them", async () => {
  const nats = await natsForTest();
  const [one, other] = [await startNode(nats), await startNode(nats)];
  expect((await put("x", (await get("projects/harbour/export")).bytes, "", one)).status).toBe(201);
  expect((await get("models?project=harbour", other)).body.models).toHaveLength(2);
  expect((await get("models/tower/attachments/walk.mp4", other)).bytes.toString()).toBe("about walk.mp4");
});

test("counts that disagree are findings, which the model keeps through a restart", async () => {
  const files = {
    "交付/bimheader.STP": stepHeader("'XML',2", "1,0,0,0,0,3"),
    "交付/m.IFC": MODEL,
    "交付/图/a.png": "",
    "交付/a.png": "2",
  };
  const { status, body } = await put("foreign", zip(files));
  const expected = ["FileType", "FileCount", "TextNumber", "ImageNumber", "TotalRefNumber"].map(
    (each) => `BIMHeader.${each}`,
  );
  expect([status, rules(body.findings)]).toEqual([201, expected]);
  expect(body.findings[3].message).toBe("The header counts 0 image references (ImageNumber), but the package holds 2.");
  expect(body.package).toMatchObject({ header: { Author: "王" }, verified: false, models: [{ attachments: 2 }] });
  await (await server.store.model("foreign")).writeSnapshot();
  await server.restart();
  expect(rules((await get("models/foreign/findings")).body.findings)).toEqual(expected);
});

test.each([
  ["UTF-16", (text) => Buffer.from(`\ufeff${text}`, "utf16le")],
  ["a byte-order mark and CRLF", (text) => `\ufeff${text.replaceAll("\n", "\r\n")}`],
  ["a prefix", (text) => text.replace(/<(\/?)(?=\w)/g, "<$1b:").replace("xmlns", "xmlns:b")],
])("a header with %s reads the same", async (_, save) => {
  const { "BIMHeader.xml": header } = await unzip(sent);
  const read = await readPackage(zip({ "BIMHeader.xml": save(header.toString()), "m.ifc": MODEL }), LIMITS);
  expect(read?.header).toEqual((await readPackage(sent, LIMITS))?.header);
});

test.each([
  ["GBK", Buffer.from("\xc7\xbd", "latin1")],
  ["UTF-8", Buffer.from("墙")],
])("a header that declares GBK and is saved as %s keeps its author", async (_, author) => {
  const { "BIMHeader.xml": header } = await unzip(sent);
  const text = String(header)
    .replace("UTF-8", "GBK")
    .replace(/(?<=<Author>)[^<]+/, author.toString("latin1"));
  const read = await readPackage(zip({ "BIMHeader.xml": Buffer.from(text, "latin1"), "m.ifc": MODEL }), LIMITS);
  expect(read?.header.Author).toBe("墙");
});

test("a packed ifcXML model counts as XML", async () => {
  const xml = Buffer.concat([...writeIfcXml(readStep(MODEL))]);
  const models = { "a.ifczip": zip({ "a.ifcxml": xml }), "b.ifcxml.gz": gzipSync(xml) };
  const read = await readPackage(zip({ "BIMHeader.stp": stepHeader("'XML',2", "0,0,0,0,0,0"), ...models }), LIMITS);
  expect([read?.models.map(({ name }) => name), read?.findings]).toEqual([["a", "b"], []]);
});

test("a changed file is refused until its errors are accepted; a lost or added one is a finding", async () => {
  const files = await unzip(sent);
  const changed = zip({ ...files, "attachments/walk.mp4": "other" });
  const refused = await put("changed", changed);
  expect([refused.status, rules(refused.body.findings)]).toEqual([422, ["Package.Checksum"]]);
  expect((await put("changed", changed, "?acceptErrors")).body.package.verified).toBe(false);
  const { "attachments/walk.mp4": film, ...rest } = files;
  const moved = await readPackage(zip({ ...rest, "film.mp4": film }), LIMITS);
  expect(rules(moved?.findings)).toEqual(["Package.MissingFile", "Package.UnlistedFile"]);
  const { SHA256SUMS: _, ...bare } = files;
  expect(rules((await readPackage(zip(bare), LIMITS))?.findings)).toEqual(["Package.MissingFile"]);
});

const HEADER = { "BIMHeader.stp": stepHeader("'EXPRESS',2", "0,0,0,0,0,0"), "one/first.ifc": MODEL };
test.each([
  ["a second model that is no model", { ...HEADER, "z.ifc": "hello" }, 400, "z.ifc in the package"],
  ["a second name that is taken", { ...HEADER, "tower.ifc": MODEL }, 409, '"tower" exists'],
  [
    "an unfit name of an attachment of the second",
    { ...HEADER, "two/z.ifc": MODEL, [`two/${"n".repeat(250)}`]: "" },
    400,
    "240 bytes",
  ],
  ["an attachment past the limit", { ...HEADER, "big.txt": "x".repeat(1001) }, 413, "big.txt"],
  ["no model", { "BIMHeader.stp": HEADER["BIMHeader.stp"] }, 400, "holds no model"],
  ["a DOCTYPE", { "BIMHeader.xml": '<!DOCTYPE a [<!ENTITY b "c">]><BIMHeader/>', "m.ifc": MODEL }, 400, "DOCTYPE"],
  ["a later manifest", { ...HEADER, "ifcsync-package.json": '{"version":2,"models":[]}' }, 400, "later release"],
])("a package with %s stores nothing", async (_, files, status, detail) => {
  const stored = async () => [
    (await get("models")).body,
    (await server.store.environment.log.streams()).filter((each) => each !== "audit"),
  ];
  const before = await stored();
  expect((await put("failed", zip(files))).body).toMatchObject({ status, detail: expect.stringContaining(detail) });
  expect(await stored()).toEqual(before);
});

test("names that no file system takes get safe paths, and come back whole", async () => {
  const names = ["..", "CON", "con", "BIMHeader.xml", "a?", "a*", "Thumbs.db", "._x", "长".repeat(250)];
  const attachments = names.map((name) => ({ name, read: async () => Buffer.from(name) }));
  const models = names.map((name) => ({ name, pieces: [MODEL], attachments }));
  const read = await readPackage(
    await buffer(writePackage({ author: "", version: "", fileType: "EXPRESS", models })),
    LIMITS,
  );
  expect(read?.findings).toEqual([]);
  expect(read?.models.map((model) => [model.name, model.attachments.map(({ name }) => name)])).toEqual(
    names.map((name) => [name, names]),
  );
});

test("a token bound to one model gets no project", async () => {
  const { token } = await server.makeToken("guest", "viewer", "tower");
  expect((await server.call("GET", "/v1/projects/harbour/export", { token })).status).toBe(403);
  expect((await get("projects/none/export")).status).toBe(404);
});

test("the command line exports, validates, converts and imports a package", async () => {
  const cwd = scratchFolder();
  const run = (line) =>
    runCli(line.split(" "), { cwd, env: { IFCSYNC_SERVER: server.url, IFCSYNC_TOKEN: server.token } });
  expect(await run("export --project harbour -o all.zip --file-type XML --package-version B")).toMatchObject({
    code: 0,
  });
  expect(await run("convert all.zip one.ifc")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("a/b: 机电, tower"),
  });
  expect(await run("convert all.zip one.zip --model tower")).toMatchObject({ code: 0 });
  expect((await run("import one.zip")).stdout).toContain("the model one (IFC4) and 5 attachments");
  const files = await unzip(readFileSync(join(cwd, "one.zip")));
  writeFileSync(join(cwd, "bad.zip"), zip({ ...files, "attachments/note.mp3": "" }));
  const { code, stdout } = await run("validate bad.zip --json");
  const { findings, package: told } = JSON.parse(stdout);
  expect([code, rules(findings)]).toEqual([1, ["Package.Checksum"]]);
  expect(told).toMatchObject({ verified: false, header: { Version: "B" }, models: [{ origin: { revision: 6 } }] });
}, 120_000);

test("a push of a package checks its checksums, and lands its attachments once that is accepted", async () => {
  await put("pushed", sent);
  const push = (body, query = "") => server.call("POST", `/v1/models/pushed/pushes?base=1${query}`, { body });
  expect((await push(sent)).body).toEqual({ changes: [] });
  const changed = zip({ ...(await unzip(sent)), "attachments/note.mp3": "other" });
  const refused = await push(changed);
  expect([refused.status, rules(refused.body.findings)]).toEqual([422, ["Package.Checksum"]]);
  expect((await push(changed, "&acceptErrors")).body).toMatchObject({
    changes: [],
    attachments: [{ name: "note.mp3", action: "replaced" }],
    acceptedErrors: [{ rule: "Package.Checksum" }],
  });
  expect(String((await get("models/pushed/attachments/note.mp3")).bytes)).toBe("other");
  const several = (await get("projects/harbour/export")).bytes;
  expect((await push(several)).body.detail).toMatch(/holds \d+ models/);
});

test("serve holds a package to the attachment limit, and tells of its findings", async () => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, "tower.zip"), zip({ ...(await unzip(sent)), "stray.txt": "x" }));
  const args = ["serve", "tower.zip", "--port", "0", "--json"];
  const refused = await runCli([...args, "--max-attachment", "5"], { cwd });
  expect([refused.code, JSON.parse(refused.stdout).detail]).toEqual([2, expect.stringContaining("the limit is 5")]);
  const cli = new Cli(args, { cwd });
  await cli.printed(/tower\.zip: Package\.UnlistedFile: .*stray\.txt/);
  await cli.stop();
}, 120_000);

test("serve imports every model of a package, once", async () => {
  const cwd = scratchFolder();
  const models = ["a", "b"].map((name) => ({ name, pieces: [MODEL], attachments: [] }));
  const bytes = await buffer(writePackage({ author: "", version: "", fileType: "EXPRESS", models }));
  writeFileSync(join(cwd, "all.zip"), bytes);
  for (const imported of [["a", "b"], []]) {
    const cli = new Cli(["serve", "all.zip", "--port", "0", "--json"], { cwd });
    await cli.printed(/"url".*\n/);
    expect(JSON.parse(cli.stdout)).toMatchObject({ imported, models: ["a", "b"] });
    await cli.stop();
  }
}, 120_000);
