import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { openArchive, parseValue, readStep, sameValue, unpack, writeValue } from "#formats";
import { Cli, runCli, scratchFolder } from "../support/cli.ts";
import { JAPANESE, RUSSIAN, rawBytes, withRawName, zipOf } from "../support/models/exporters.ts";
import { A, C, guid, smallModel } from "../support/models/small-model.ts";
import { startServer, type TestServer } from "../support/server.ts";

const LIMITS = { maxBytes: 1e7 };
const XSI = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"';

let server: TestServer;
beforeAll(async () => {
  server = await startServer({ limits: { attachmentBytes: 1000 } });
});
afterAll(() => server.stop());

const put = (path, body) => server.call("PUT", `/v1/models/${path}`, { body });
const get = (path) => server.call("GET", `/v1/models/${path}`);
const post = (path, body) => server.call("POST", `/v1/models/${path}`, { body });
const cli = (cwd, ...args) => runCli(args, { cwd, env: { IFCSYNC_SERVER: server.url, IFCSYNC_TOKEN: server.token } });
const stepOf = async (xml) => String(await unpack(Buffer.from(xml), LIMITS));
async function unzip(bytes): Promise<Record<string, string>> {
  const files = {};
  for (const { name, read } of await openArchive(bytes, LIMITS)) files[name] = String(await read());
  return files;
}
function folderWith(name: string, bytes: Uint8Array | string): string {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, name), bytes);
  return cwd;
}

describe("ifcXML", () => {
  const underOldNamespace = (express, configuration) =>
    `<d:iso_10303_28 xmlns:d="urn:oid:1.0.10303.28.2.1.3" xmlns:old="http://www.iai-tech.org/ifcXML/IFC2x2/FINAL">
    <d:express id="e" schema_name="${express}"/><old:uos id="u" configuration="${configuration}">
    <IfcMaterial id="i7"><Name>Oak</Name></IfcMaterial></old:uos></d:iso_10303_28>`;

  test("IFC2X3 under Revit's IFC2x2 namespace imports, and true IFC2x2 does not", async () => {
    expect((await put("revit", underOldNamespace("", "i-ifc2x3"))).body.schema).toBe("IFC2X3");
    expect(String(await server.exportModel("revit"))).toContain("#7=IFCMATERIAL('Oak');");
    expect(await stepOf(underOldNamespace("IFC2X3", ""))).toContain("FILE_SCHEMA(('IFC2X3'))");
    expect((await put("old", underOldNamespace("IFC2X2_FINAL", "i-ifc2x2"))).body.detail).toContain("IFC2x2/FINAL");
  });

  const slab = (id) => `xsi:type="IfcSlab" id="i${id}" GlobalId="${guid(`slab${id}`)}"`;
  test.each([
    ["a reference", `<RelatedObjects xsi:type="IfcSlab" ref="i1" xsi:nil="true"/>`, ["slab1"]],
    ["an instance", `<RelatedObjects ${slab(2)}/>`, ["slab2"]],
    ["repeated", `<RelatedObjects ref="i1"/><RelatedObjects ${slab(2)}/>`, ["slab1", "slab2"]],
  ])("RelatedObjects in the mapping of 2013, as %s, gives the element its set", async (name, related, slabs) => {
    const xml = `<ifcXML xmlns="http://www.buildingsmart-tech.org/ifcXML/IFC4/final" ${XSI}><IfcSlab ${slab(1)}/>
      <IfcRelDefinesByProperties GlobalId="${guid("rel")}">${related}<RelatingPropertyDefinition>
      <IfcPropertySet GlobalId="${guid("set")}" Name="Site"><HasProperties><IfcPropertySingleValue Name="Pour"/>
      </HasProperties></IfcPropertySet></RelatingPropertyDefinition></IfcRelDefinesByProperties></ifcXML>`;
    await server.importModel(name, xml);
    for (const key of slabs) expect(JSON.stringify(await server.entity(name, guid(key)))).toMatch(/"Site".*"Pour"/);
  });
});

describe("a schema that led to IFC4X3", () => {
  const LACKING = `#900=IFCALIGNMENT2DHORIZONTAL(0.,(#6));`;
  const fileOf = (name) => String(smallModel("IFC4X3_ADD2", [LACKING])).replace("IFC4X3_ADD2", name);

  test.each(["IFC4X1", "IFC4x2", "IFC4X3_RC2", "IFC4X3_DEV", "IFC4X3_RC4_43c3555"])(
    "%s opens with a warning, is edited, and exports under its own name with the classes that we lack",
    async (name) => {
      const { body } = await put(name, fileOf(name));
      expect(body).toMatchObject({ schema: "IFC4X3", fileSchema: name, warnings: [expect.stringContaining(name)] });
      const { findings } = (await get(`${name}/findings?rule=FILE_SCHEMA.Nearest`)).body;
      expect(findings).toMatchObject([{ severity: "warning" }]);
      expect((await server.commit(name, [{ op: "set", id: A, attribute: "Name", value: "Kerb" }])).status).toBe(201);
      const exported = String(await server.exportModel(name));
      for (const kept of [`FILE_SCHEMA(('${name}'))`, LACKING, "'Kerb'"]) expect(exported).toContain(kept);
      expect((await post(`${name}/pushes`, exported.replace("'Kerb'", "'Curb'"))).status).toBe(201);
      expect(await stepOf((await get(`${name}/export?format=ifcxml`)).bytes)).toContain(LACKING);
    },
  );

  test("the final release gets no warning, and convert warns as an import does", async () => {
    expect((await put("final", fileOf("IFC4X3_ADD2"))).body.warnings).toBeUndefined();
    const { stderr } = await cli(folderWith("a.ifc", fileOf("IFC4X1")), "convert", "a.ifc", "b.ifczip");
    expect(stderr).toContain("IFC4X1 is read as IFC4X3");
  });
});

describe("the other files of a zip", () => {
  const textured = smallModel(
    "IFC4",
    ["maps/oak%20dark.png", "in\\\\\\\\tile.png", "out/tile.png", "C:/maps/sky.jpg"].map(
      (address, at) => `#${900 + at}=IFCIMAGETEXTURE(.T.,.T.,$,$,$,'${address}');`,
    ),
  );
  const images = { "maps/oak dark.png": "oak", "in/tile.png": "inside", "out/tile.png": "outside", "sky.jpg": "sky" };
  const others = { ...images, "docs/Fire.pdf": "%PDF" };
  const zip = zipOf({
    "job/m.ifc": textured,
    ...Object.fromEntries(Object.entries(others).map(([path, text]) => [`job/${path}`, text])),
  });
  const NAMES = ["oak dark.png", "in_tile.png", "out_tile.png", "sky.jpg", "Fire.pdf"];

  test("become attachments, and an ifcZIP export has the images where the model names them", async () => {
    const { body } = await put("textured", zip);
    expect(body).toMatchObject({ revision: 2, attachments: NAMES, warnings: [expect.stringContaining("Fire.pdf")] });
    expect(String((await get("textured/attachments/Fire.pdf")).bytes)).toBe("%PDF");
    const exported = (await get("textured/export?format=ifczip")).bytes;
    expect(await unzip(exported)).toEqual({ "textured.ifc": expect.stringContaining("IFCWALL"), ...images });
    expect(Object.keys(await unzip((await get("textured/export?format=ifczip&at=1")).bytes))).toEqual(["textured.ifc"]);
    expect((await put("again", exported)).body.attachments.sort()).toEqual(NAMES.slice(0, 4).sort());
  });

  test("get names that an attachment can have", async () => {
    const files = { "m.ifc": textured, "a.txt": "1", "A.TXT": "2", [`${"图".repeat(100)}.pdf`]: "3", " b ": "" };
    expect((await put("names", zipOf(files))).body.attachments).toEqual([
      "a.txt",
      "A (2).TXT",
      `${"图".repeat(66)}.pdf`,
      "b",
    ]);
  });

  test("are refused by name when past the limit, and nothing is imported", async () => {
    const { status, body } = await put("large", zipOf({ "m.ifc": textured, "scan.pdf": "x".repeat(1001) }));
    expect([status, body.detail]).toEqual([413, expect.stringMatching(/scan\.pdf.*1000/)]);
    expect((await get("large")).status).toBe(404);
  });

  test("are kept when the zip is inside a package", async () => {
    const { body } = await put(
      "nested",
      zipOf({ "BIMHeader.xml": "<BIMHeader/>", "m.ifczip": zip, "sky.jpg": "other" }),
    );
    expect(body.package.models[0].attachments).toBe(NAMES.length + 1);
  });

  test("are kept or named by convert, validate and serve", async () => {
    const cwd = folderWith("a.ifczip", zip);
    const [plain, validated] = await Promise.all([
      cli(cwd, "convert", "a.ifczip", "b.ifc"),
      cli(cwd, "validate", "a.ifczip"),
      cli(cwd, "convert", "a.ifczip", "b.ifczip"),
      cli(cwd, "convert", "a.ifczip", "b.zip"),
    ]);
    expect(plain.stdout).toMatch(/Left out 5 attachments.*Fire\.pdf/s);
    expect(validated.stderr).toContain("docs/Fire.pdf");
    expect(await unzip(readFileSync(join(cwd, "b.ifczip")))).toEqual({ "b.ifc": String(textured), ...others });
    expect(await unzip(readFileSync(join(cwd, "b.zip")))).toMatchObject({ "attachments/Fire.pdf": "%PDF" });
    const served = new Cli(["serve", "a.ifczip", "--port", "0"], { cwd });
    await served.printed(/Address: /);
    await served.printed(/now attachments: .*Fire\.pdf/);
  });
});

describe("an integer of 19 digits", () => {
  const [FIRST, NEXT, LAST] = ["8070450532247928833", "8070450532247928834", "-8070450532247928835"];
  const file = String(smallModel("IFC4"))
    .replace("IFCLABEL('EI30')", `IFCINTEGER(${FIRST})`)
    .replace("'FireRating'", "'Handle'")
    .replaceAll("Pset_WallCommon", "Civil");
  const set = (value, model = "civil") =>
    server.commit(model, [{ op: "setProperty", id: C, pset: "Civil", name: "Handle", value }]);
  const read = async () => JSON.stringify(await server.entity("civil", C));

  test("is spelled in one way, and differs from its neighbour", () => {
    expect(writeValue(parseValue(`(+00${FIRST},${LAST})`))).toBe(`(${FIRST},${LAST})`);
    expect(sameValue(parseValue(FIRST), parseValue(`+${FIRST}`))).toBe(true);
    expect(sameValue(parseValue(FIRST), parseValue(NEXT))).toBe(false);
  });

  test("keeps every digit through reads, edits, a restart, a push, a revert and ifcXML", async () => {
    await server.importModel("civil", file);
    expect((await get("civil/findings?severity=error")).body.findings).toEqual([]);
    expect(await read()).toContain(`"value":"${FIRST}"`);
    expect(JSON.stringify((await set(NEXT)).body.changes)).toMatch(new RegExp(`${FIRST}.*${NEXT}`));
    await server.restart();
    const exported = String(await server.exportModel("civil"));
    expect(exported).toContain(`IFCINTEGER(${NEXT})`);

    const near = "8070450532247928836";
    const pushed = await post("civil/pushes", exported.replace(NEXT, near));
    expect([pushed.status, await read()]).toEqual([201, expect.stringContaining(near)]);
    expect((await post(`civil/commits/${pushed.body.revision}/revert`, {})).status).toBe(201);
    expect(await read()).toContain(NEXT);

    expect((await set({ type: "IfcInteger", value: LAST })).status).toBe(201);
    const xml = (await get("civil/export?format=ifcxml")).bytes;
    expect(String(xml)).toContain(`<IfcInteger-wrapper>${LAST}<`);
    expect(await stepOf(xml)).toContain(`IFCINTEGER(${LAST})`);
  });

  test("is refused as a JSON number, which has lost digits", async () => {
    await server.importModel("rounded", file);
    const { status, body } = await set(Number(NEXT), "rounded");
    expect([status, body.detail]).toEqual([422, expect.stringContaining("as a string")]);
  });
});

describe("raw text", () => {
  test.each([
    ["windows-1251", RUSSIAN],
    ["windows-1251", "Стена"],
    ["shift_jis", JAPANESE],
    ["gbk", "基本墙:外墙 - 200mm 现场浇注混凝土"],
    ["gbk", "外墙"],
    ["big5", "鋼筋混凝土外牆 一樓平面圖"],
    ["euc-kr", "철근 콘크리트 외벽 일층 평면도"],
    ["windows-1252", "Außenwand Erdgeschoß Küche"],
    ["windows-1252", "Tür"],
    ["windows-1252", "m²"],
    ["utf-8", "Wand ä"],
    ["utf-8", "墙"],
  ])("in %s is told: %s", (encoding, text) => {
    const file = readStep(withRawName(text, encoding));
    expect([file.encoding, file.rawTextSample()]).toEqual([encoding, text]);
  });

  test("the API and the command say what they took", async () => {
    const { body } = await put("russian", withRawName(RUSSIAN, "windows-1251"));
    expect(body).toMatchObject({ encoding: "windows-1251", textSample: RUSSIAN });
    expect((await server.entity("russian", A)).attributes.Name).toBe(RUSSIAN);
    const { stdout } = await cli(
      folderWith("japanese.ifc", withRawName(JAPANESE, "shift_jis")),
      "import",
      "japanese.ifc",
    );
    expect(stdout).toMatch(new RegExp(`read as shift_jis, as in "${JAPANESE}".*--encoding`, "s"));
  });

  test("a model keeps its recorded encoding over a restart, and its pushed export is read in it", async () => {
    await put("recorded?encoding=koi8-r", withRawName(RUSSIAN, "windows-1251"));
    await server.restart();
    const asRecorded = new TextDecoder("koi8-r").decode(rawBytes(RUSSIAN, "windows-1251"));
    expect((await server.entity("recorded", A)).attributes.Name).toBe(asRecorded);
    expect(await post("recorded/pushes", await server.exportModel("recorded"))).toMatchObject({
      status: 200,
      body: { changes: [] },
    });
  });
});

test("an option that does not apply to a file is told of", async () => {
  const { body } = await put("options?prefix=x&acceptErrors=true", smallModel("IFC4"));
  expect(body.warnings).toEqual([expect.stringContaining("prefix was not used"), expect.stringContaining("checksums")]);
  const { stderr } = await cli(
    folderWith("a.ifc", smallModel("IFC4")),
    "convert",
    "a.ifc",
    "b.ifc",
    "--model",
    "x",
    "--encoding",
    "gbk",
  );
  expect(stderr).toMatch(/--model was not used.*--encoding changed nothing/s);
});

test("a project's export says how many archived models it leaves out", async () => {
  for (const name of ["kept", "shelved"]) await put(`${name}?project=quay`, smallModel("IFC4"));
  await server.call("PATCH", "/v1/models/shelved", { body: { archived: true } });
  const { stdout } = await cli(scratchFolder(), "export", "--project", "quay", "-o", "quay.zip");
  expect(stdout).toContain("Left out 1 archived model.");
});
