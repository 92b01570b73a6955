import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { runCli, scratchFolder } from "../support/cli.ts";
import { stepFile } from "../support/models/building.ts";
import { natsServerPath, startNats, type TestNats } from "../support/nats.ts";
import { startServer, type TestServer } from "../support/server.ts";
import { rawZip } from "../support/zip.ts";

const [NORTH, SOUTH, EAST] = ["0north", "0south", "0east"].map((name) => name.padEnd(22, "0"));
const FILE = String(
  stepFile(
    "IFC4",
    `#1=IFCSIUNIT(*,.AREAUNIT.,$,.SQUARE_METRE.);
#2=IFCUNITASSIGNMENT((#1));
#3=IFCPROJECT('0project00000000000000',$,'Project',$,$,$,$,$,#2);
#4=IFCWALL('${NORTH}',$,'North',$,$,$,$,'N1',$);
#5=IFCWALL('${SOUTH}',$,'South',$,$,$,$,'S1',$);
#6=IFCWALL('${EAST}',$,'East',$,$,$,$,'E1',$);`,
  ),
);
const without = (file: string, key: string) => file.replace(new RegExp(`#\\d+=IFCWALL\\('${key}.*\\n?`), "");
const zipped = (model: string, files = {}) =>
  rawZip(
    ...Object.entries({ "model.ifc": model, ...files }).map(([name, text]) => ({ name, content: Buffer.from(text) })),
  );

let count = 0;

describe.each(natsServerPath() ? ["Level", "NATS"] : ["Level"])("on %s", (log) => {
  let server: TestServer;
  let nats: TestNats | undefined;
  beforeAll(async () => {
    nats = log === "NATS" ? await startNats() : undefined;
    server = await startServer({ limits: { attachmentBytes: 1000 }, ...(nats && { nats: nats.url }) });
  });
  afterAll(async () => {
    await server.stop();
    await nats?.stop();
  });

  async function imported(body: string | Uint8Array = FILE) {
    const name = `m${++count}`;
    const path = `/v1/models/${name}`;
    expect((await server.call("PUT", `${path}?source=revit`, { body })).status).toBe(201);
    return {
      name,
      path,
      push: async (body, query = "source=revit", options = {}) =>
        (await server.call("POST", `${path}/pushes?${query}`, { body, ...options })).body,
      revert: async (revision) =>
        expect((await server.call("POST", `${path}/commits/${revision}/revert`, { body: {} })).status).toBe(201),
      tag: async (key) => (await server.entity(name, key)).attributes.Tag,
      attached: async (file) => String((await server.call("GET", `${path}/attachments/${file}`)).bytes),
      command(content, ...args: string[]) {
        const file = join(scratchFolder(), "edited");
        writeFileSync(file, content);
        const env = { IFCSYNC_SERVER: server.url, IFCSYNC_TOKEN: server.token };
        return runCli(["push", name, file, "--source", "revit", ...args], { env });
      },
    };
  }

  test("a file in another unit leaves a colleague's area as it is, and the answer tells of the conversion", async () => {
    const model = await imported();
    const area = { pset: "Qto_WallBaseQuantities", name: "NetSideArea" };
    await server.commit(model.name, [{ op: "setProperty", id: NORTH, ...area, value: 12 }]);
    expect(await model.push(FILE.replace("$,.SQUARE", ".MILLI.,.SQUARE").replace("S1", "S2"))).toMatchObject({
      changes: [{ key: SOUTH }],
      convertedUnits: [{ kind: "area", file: "square millimetre", model: "square metre" }],
    });
    expect((await server.entity(model.name, NORTH)).properties[area.pset][area.name]).toBe(12);
    expect(String(await server.exportModel(model.name))).not.toContain(".MILLI.");
  });

  test("after a push was reverted, each later one names the values that differ from its file, and why", async () => {
    const model = await imported();
    const monday = without(FILE, EAST).replace("N1", "N2");
    await model.push(monday);
    await model.revert(2);
    await server.commit(model.name, [{ op: "set", id: SOUTH, attribute: "Name", value: "A colleague's" }]);
    const unapplied = [
      { key: NORTH, name: "North", path: ["Tag"], file: "N2", model: "N1", cause: "reverted", revision: 3 },
      { key: EAST, name: "East", path: [], file: null, cause: "reverted", revision: 3 },
    ];
    const friday = monday.replace("S1", "S2");
    expect(await model.push(friday, "source=revit&dryRun")).toMatchObject({ unapplied });
    expect(await model.push(friday)).toMatchObject({ revision: 5, changes: [{ key: SOUTH }], unapplied });
    await server.restart();
    const { stdout } = await model.command(friday);
    expect(stdout).toMatch(
      /DIFFERS Tag of IfcWall 'North' .* is "N2" in the file and "N1" in the model: in revision 3, .* reverted the push of revision 2/,
    );
    expect(stdout).toContain("revert revision 3");
    await model.revert(3);
    expect([await model.push(friday), await model.tag(NORTH)]).toEqual([{ changes: [] }, "N2"]);
  });

  test("an export whose only edit is put back asks, and the first choice takes the edit back", async () => {
    const model = await imported();
    const file = String(await server.exportModel(model.name));
    await model.push(file.replace("N1", "N2"), "");
    const { code, choices } = await model.push(file, "");
    expect([code, await model.tag(NORTH)]).toEqual(["base-needed", "N2"]);
    await model.push(file, `base=${choices[0].base}`);
    expect([await model.tag(NORTH), await model.push(file, "")]).toEqual(["N1", { changes: [] }]);
  });

  test("an export that puts one edit back and makes another is told that the first one stays", async () => {
    const model = await imported();
    const file = String(await server.exportModel(model.name));
    await model.push(file.replace("N1", "N2"), "");
    expect((await model.push(file.replace("S1", "S2"), "")).unapplied).toMatchObject([
      { key: NORTH, path: ["Tag"], file: "N1", model: "N2", cause: "other-copy", revision: 2 },
    ]);
  });

  test("a clash with a deletion names the wall and the values that would be lost, whichever side deletes", async () => {
    const model = await imported();
    await server.commit(model.name, [
      { op: "setProperty", id: NORTH, pset: "Pset_WallCommon", name: "FireRating", value: "EI60" },
      { op: "delete", id: SOUTH },
    ]);
    const file = without(FILE, NORTH).replace("S1", "S2");
    const { conflicts } = await model.push(file);
    expect(conflicts).toMatchObject([
      { name: "North", lost: [{ path: ["Pset_WallCommon", "FireRating"], before: null, after: "EI60" }] },
      { name: "South", lost: [{ path: ["Tag"], before: "S1", after: "S2" }] },
    ]);
    expect(conflicts[0].message).toMatch(/'North'.*loses Pset_WallCommon > FireRating = "EI60"$/);
    expect((await model.command(file)).stderr).toMatch(/"North".*\n.*\n.*loses Pset_WallCommon.FireRating: "EI60"/);
  });

  test("the drawings of a zip land with its model, in one commit that a revert takes back", async () => {
    const model = await imported(zipped(FILE, { "plan.pdf": "A" }));
    const zip = zipped(FILE.replace("N1", "N2"), { "plan.pdf": "B", "detail.pdf": "C" });
    const attachments = [
      { name: "plan.pdf", action: "replaced" },
      { name: "detail.pdf", action: "added" },
    ];
    expect(await model.push(zip, "source=revit&dryRun")).toMatchObject({ attachments, refusals: [] });
    expect(await model.attached("plan.pdf")).toBe("A");
    expect((await model.command(zip)).stdout).toMatch(/"plan.pdf" replaced.*revision 3: 1 change and 2 attachments/s);
    expect([await model.attached("plan.pdf"), await model.attached("detail.pdf")]).toEqual(["B", "C"]);
    expect((await server.call("GET", `${model.path}/verify`)).body.ok).toBe(true);
    await model.revert(3);
    expect([await model.attached("plan.pdf"), await model.tag(NORTH)]).toEqual(["A", "N1"]);
    expect((await model.push(zipped(FILE, { "big.pdf": "x".repeat(1001) }))).code).toBe("too-large");
  });

  test("a drawing that a colleague replaced stays, and clashes if the file changes it too", async () => {
    const model = await imported();
    const withPlan = (text) => zipped(FILE, { "plan.pdf": text });
    expect(await model.push(withPlan("A"))).toMatchObject({ revision: 2, changes: [] });
    await server.call("PUT", `${model.path}/attachments/plan.pdf?replace=true`, { body: "Colleague's" });
    expect(await model.push(withPlan("A"))).toEqual({ changes: [], skippedAttachments: ["plan.pdf"] });
    expect((await model.push(withPlan("B"))).conflicts).toMatchObject([{ key: "plan.pdf", revision: 3 }]);
    expect(await model.attached("plan.pdf")).toBe("Colleague's");
    await model.push(withPlan("B"), "source=revit&prefer=file");
    expect(await model.attached("plan.pdf")).toBe("B");
  });

  test("sources are listed, and offered for a mistyped one; a package's model needs a package", async () => {
    const model = await imported();
    await model.push(FILE.replace("N1", "N2"), "source=tekla");
    expect((await server.call("GET", `${model.path}/sources`)).body.sources).toEqual([
      { source: "tekla", revision: 2 },
      { source: "revit", revision: 1 },
    ]);
    expect((await model.push(FILE, "source=rveit")).detail).toContain('files from "tekla", "revit"');
    expect((await model.push(FILE, "source=revit&packageModel=east")).code).toBe("bad-request");
  });

  test("a browser is not taken for the application", async () => {
    const model = await imported();
    const applicationFrom = async (origin, tag) => {
      const headers = { origin, "user-agent": "Mozilla/5.0 (X11; Linux x86_64) Firefox/140.0" };
      return (await model.push(FILE.replace("N1", tag), "source=revit", { headers })).application;
    };
    expect(await applicationFrom(server.url, "N2")).toBe("ifcsync editor");
    expect(await applicationFrom("https://portal.example", "N3")).toBe("HTTP client");
  });
});
