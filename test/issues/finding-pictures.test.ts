import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { afterAll, beforeAll, expect, test } from "vitest";
import { atOnce, openArchive, readStep } from "#formats";
import { ModelState } from "#model";
import { toTopics } from "#validation";
import { drawnFindings } from "../../services/sync/src/issues/drawn-findings.ts";
import { readBcf } from "../support/bcf.ts";
import { runCli, scratchFolder } from "../support/cli.ts";
import { stepFile } from "../support/models/building.ts";
import { globalIdFor } from "../support/models/reidentified.ts";
import { readPng } from "../support/png.ts";
import { startServer, type TestServer } from "../support/server.ts";
import { block, blocksFile } from "../support/sites/clash-site.ts";

const WALLS = [block(1, "west", [0, 0, 0]), block(2, "east", [3, 0, 0])];
const RULE = "IfcWall.CorrectPredefinedType";
const FILE = blocksFile("IFCWALL", WALLS).replace(/('(?:west|east)'),\$\);/g, "$1,.USERDEFINED.);");

/** The topics that select something, with their snapshots. */
async function drawnTopics(bytes: Uint8Array) {
  const { files, topics } = await readBcf(bytes);
  const entries = await openArchive(bytes, { maxBytes: 1e9 });
  return Promise.all(
    topics
      .filter(({ selected }) => selected.length > 0)
      .map(async (topic) => {
        expect(topic.markup).toContain("<Snapshot>snapshot.png</Snapshot>");
        const viewpoint = files.get(`${topic.guid}/viewpoint.bcfv`) ?? "";
        const camera = /<PerspectiveCamera>.*<\/PerspectiveCamera>/s.exec(viewpoint)?.[0];
        expect(camera).toBeDefined();
        const png = await entries.find(({ name }) => name === `${topic.guid}/snapshot.png`)?.read();
        return { ...topic, camera, picture: readPng(png) };
      }),
  );
}

let server: TestServer;
beforeAll(async () => {
  server = await startServer();
  await server.importModel("walls", FILE);
});
afterAll(() => server.stop());

async function exported(by?: "element") {
  const { graph } = ModelState.open(readStep(Buffer.from(FILE)));
  const { findings } = (await server.call("GET", `/v1/models/walls/findings?rule=${RULE}`)).body;
  const model = server.store.models.handle(server.store.catalog.listModels()[0].id);
  const report = { ...atOnce(toTopics(graph, findings, by)), fileName: "walls.ifc" };
  return drawnTopics(await buffer(drawnFindings(server.store, model, report)));
}

test("the findings of a model in no project have a camera and a snapshot, from the server and from a file", async () => {
  const [served] = await exported();
  expect(served.picture.marked.share).toBeGreaterThan(0.05);
  const cwd = scratchFolder();
  writeFileSync(join(cwd, "walls.ifc"), FILE);
  expect((await runCli(["validate", "walls.ifc", "--bcf", "a.bcf"], { cwd })).code).toBe(1);
  const local = (await drawnTopics(readFileSync(join(cwd, "a.bcf")))).find(({ title }) => title === RULE);
  expect([local?.camera, local?.picture.marked]).toEqual([served.camera, served.picture.marked]);
});

test("on request each element has its own topic, camera and snapshot", async () => {
  const topics = await exported("element");
  expect(topics.map(({ title, selected }) => [title, selected])).toEqual(
    WALLS.map(({ name, key }) => [`IfcWall ${name}`, [key]]),
  );
  expect(new Set(topics.flatMap(({ guid, camera }) => [guid, camera])).size).toBe(4);
  for (const { markup, picture } of topics) {
    expect(markup).toContain(`${RULE}: `);
    expect(picture.marked.share).toBeGreaterThan(0.15);
  }
});

test("by element, findings on no element go by rule, and too many elements are refused", () => {
  const walls = Array.from({ length: 5001 }, (_, at) => `#${at + 2}=IFCWALL('${globalIdFor(at)}',$,$,$,$,#1,$,$,$);`);
  const { graph } = ModelState.open(readStep(stepFile("IFC4", ["#1=IFCLOCALPLACEMENT($,$);", ...walls])));
  const on = (instance: number | null, severity: "note" | "error" = "note") =>
    ({ severity, kind: "rule", rule: "R", instance, globalId: null, message: severity }) as const;
  expect(atOnce(toTopics(graph, [on(null), on(2), on(2, "error")], "element")).topics).toMatchObject([
    { type: "Error", description: "R: note\nR: error" },
    { title: "R", selection: [] },
  ]);
  expect(() => atOnce(toTopics(graph, [on(1)], "element"))).toThrow("more than 5000 elements");
});
