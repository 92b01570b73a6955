import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { connect } from "#client";
import { readStep, unpack, writeIfcXml } from "#formats";
import { runCli, scratchFolder } from "../support/cli.ts";
import { A, B, smallModel } from "../support/models/small-model.ts";
import { startServer } from "../support/server.ts";

const xmlOf = (step) => Buffer.concat([...writeIfcXml(readStep(Buffer.from(step)))]);
const SPACED = "#900=IFCPERSON($,'A',$,('van der'),$,$,$,$);";

async function serverWith(file) {
  const server = await startServer();
  onTestFinished(() => server.stop());
  await server.importModel("m", file);
  return server;
}

test.each(["IFC2X3", "IFC4", "IFC4X3_ADD2"] as const)(
  "an %s model in ifcXML is imported, edited, pushed and validated",
  async (schema) => {
    const server = await serverWith(xmlOf(smallModel(schema)));
    const exported = await server.call("GET", "/v1/models/m/export?format=ifcxml");
    expect(exported.headers.get("content-type")).toBe("application/xml");
    expect(exported.headers.get("content-disposition")).toContain("m.ifcxml");
    const rename = { op: "set", id: A, attribute: "Name", value: "Renamed live" };
    expect((await server.commit("m", [rename])).status).toBe(201);

    // The base comes from the header: against the newest revision, this file would take A's name back.
    const edited = exported.bytes.toString().replace(/(Name[=>]"?)B(["<])/, "$1墙 &amp; B$2");
    const pushed = await server.call("POST", "/v1/models/m/pushes", { body: edited });
    expect(pushed.status, pushed.bytes.toString()).toBe(201);
    expect((await server.entity("m", A)).attributes.Name).toBe("Renamed live");
    expect((await server.entity("m", B)).attributes.Name).toBe("墙 & B");

    const newest = (await server.call("GET", "/v1/models/m/export?format=ifcxml")).bytes.toString();
    const same = await server.call("POST", "/v1/models/m/pushes", { body: newest });
    expect(same.status).toBe(200);
    const refused = await server.call("POST", "/v1/models/m/pushes", { body: newest.replace(/\belement\b/, "jester") });
    expect(refused.body).toMatchObject({ code: "invalid" });
    expect(JSON.stringify(refused.body.findings)).toContain("JESTER");
  },
);

test("the SDK exports a past revision as ifcXML", async () => {
  const server = await serverWith(smallModel("IFC4"));
  await server.commit("m", [{ op: "set", id: A, attribute: "Name", value: "Later" }]);
  const client = await connect({ server: server.url, token: server.token, model: "m" });
  onTestFinished(() => client.close());
  const xml = Buffer.from(await client.export({ format: "ifcxml", at: 1 })).toString();
  expect(xml).toContain(`GlobalId="${A}" Name="A"`);
  expect(xml).toContain("revision 1]</documentation>");
});

test("export names what has no XML form", async () => {
  const { url, token } = await serverWith(smallModel("IFC4", [SPACED]));
  const file = join(scratchFolder(), "m.ifcXML");
  const { code, stderr } = await runCli(["export", "m", "-o", file, "--server", url, "--token", token]);
  expect(stderr).toContain("#900 IfcPerson.MiddleNames");
  expect(code).toBe(0);
});

test("convert goes through each format and back", async () => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, "a.ifc"), smallModel("IFC4", [SPACED]));
  const first = await runCli(["convert", "a.ifc", "塔 b.IFCXML", "--json"], { cwd });
  expect(JSON.parse(first.stdout)).toMatchObject({ format: "ifcxml", noXmlForm: [expect.stringContaining("#900")] });
  await runCli(["convert", "塔 b.IFCXML", "c.ifczip"], { cwd });
  await runCli(["convert", "c.ifczip", "d.ifc"], { cwd });
  const [xml, zip, step] = ["塔 b.IFCXML", "c.ifczip", "d.ifc"].map((name) => readFileSync(join(cwd, name)));
  expect(zip.toString("latin1", 0, 2)).toBe("PK");
  expect(step.equals(await unpack(zip, { maxBytes: 1e7 }))).toBe(true);
  expect(step.toString()).toContain(SPACED);
  expect(xmlOf(step).toString()).toBe(xml.toString());
});

test("convert to ifcXML tells of an encoding that it guessed", async () => {
  const cwd = scratchFolder();
  const material = "#900=IFCMATERIAL('\xd1\xf2\xe5\xed\xe0',$,$);";
  writeFileSync(join(cwd, "a.ifc"), smallModel("IFC4", [SPACED]).toString().replace(SPACED, material), "latin1");
  expect((await runCli(["convert", "a.ifc", "b.ifcxml"], { cwd })).stderr).toMatch(
    /line \d+.*read as windows-1251.*--encoding/,
  );
  expect((await runCli(["convert", "a.ifc", "b.ifcxml", "--encoding", "windows-1251"], { cwd })).stderr).toBe("");
  expect(readFileSync(join(cwd, "b.ifcxml"), "utf8")).toContain('Name="Стена"');
});

test.each([
  ["b.ifczip", /a\.ifc: /],
  ["b.pdf", /must end in/],
])("convert of what is no model to %s writes nothing", async (name, message) => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, "a.ifc"), "a letter");
  const { code, stderr } = await runCli(["convert", "a.ifc", name], { cwd });
  expect(stderr).toMatch(message);
  expect(code).not.toBe(0);
  expect(existsSync(join(cwd, name))).toBe(false);
});
