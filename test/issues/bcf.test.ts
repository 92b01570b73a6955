import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { expect, onTestFinished, test } from "vitest";
import { connect } from "#client";
import { atOnce, readStep, writeBcf } from "#formats";
import { ModelState } from "#model";
import { toTopics } from "#validation";
import { readBcf } from "../support/bcf.ts";
import { runCli, scratchFolder } from "../support/cli.ts";
import { exampleBuilding, stepFile } from "../support/models/building.ts";
import { entity, facet, idsText, specification } from "../support/models/ids-text.ts";
import { startServer } from "../support/server.ts";

const id = (n) => String(n).padStart(22, "0");
const { graph } = ModelState.open(
  readStep(
    stepFile("IFC4", [
      `#1=IFCWALL('${id(1)}',$,$,$,$,$,#10,'4711',$);`,
      `#2=IFCWALL('${id(2)}',$,$,$,$,$,$,$,$);`,
      `#3=IFCWALL('${id(3)}',$,$,$,$,$,$,$,$);`,
      "#4=IFCWALL('short',$,$,$,$,$,$,'<&>',$);",
      "#10=IFCPRODUCTDEFINITIONSHAPE($,$,(#11));#11=IFCSHAPEREPRESENTATION($,$,$,(#12));",
      "#12=IFCPOLYLINE((#13));#13=IFCCARTESIANPOINT((0.,0.));#14=IFCSTYLEDITEM(#12,(#15),$);#15=IFCCURVESTYLE($,$,$,$,$);",
      `#20=IFCMATERIAL('a',$,$);#21=IFCRELASSOCIATESMATERIAL('${id(21)}',$,$,$,(#1,#30),#20);`,
      `#30=IFCWALLTYPE('${id(30)}',$,$,$,$,(#40),$,$,$,$);#31=IFCRELDEFINESBYTYPE('${id(31)}',$,$,$,(#2),#30);`,
      `#40=IFCPROPERTYSET('${id(40)}',$,$,$,(#41));#41=IFCPROPERTYSINGLEVALUE('a',$,$,$);`,
      `#42=IFCRELDEFINESBYPROPERTIES('${id(42)}',$,$,$,(#3),#40);`,
      `#50=IFCRELCONNECTSELEMENTS('${id(50)}',$,$,$,$,#1,#3);#60=IFCCARTESIANPOINT((1.,1.));`,
    ]),
  ),
);
const findingOn = (instance, message = "wrong") =>
  ({ severity: "error", kind: "rule", rule: "R", instance, globalId: null, message }) as const;
const written = async (findings, model = graph) =>
  readBcf(
    await buffer(writeBcf({ ...atOnce(toTopics(model, findings)), fileName: "a.ifc", author: "a", time: new Date(0) })),
  );

test.each([
  ["an element", 1, [1]],
  ["a point", 13, [1]],
  ["a style", 15, [1]],
  ["a material", 20, [1, 2]],
  ["a type", 30, [2]],
  ["a property", 41, [2, 3]],
  ["one assignment of a shared set", 42, [3]],
  ["a connection", 50, [1, 3]],
  ["an unused point", 60, []],
  ["the file", null, []],
])("a finding on %s selects the elements concerned", async (_, instance, elements) => {
  const { topics } = await written([findingOn(instance)]);
  expect(topics.map(({ selected }) => selected.sort())).toEqual([elements.map(id)]);
});

test("text stays text, and an element with a malformed GlobalId is named by its tag", async () => {
  const { topics, files } = await written([findingOn(4, "</Description>\u0001墙😀")]);
  expect(topics[0].markup).toContain("<Description>&lt;/Description&gt;\ufffd墙😀</Description>");
  expect(files.get(`${topics[0].guid}/viewpoint.bcfv`)).toContain("<Component><AuthoringToolId>&lt;&amp;&gt;<");
});

test("a rule with many findings is split, and none is lost", async () => {
  const { topics } = await written(Array.from({ length: 401 }, () => findingOn(1)));
  expect(topics.map(({ markup }) => markup.match(/wrong/g)?.length)).toEqual([200, 200, 1]);
  expect(topics[2].title).toBe("R (part 3 of 3)");
});

test("one finding that selects thousands of elements is worked out in steps, and all are written", async () => {
  const walls = Array.from({ length: 2500 }, (_, at) => at + 2);
  const lines = walls.map((n) => `#${n}=IFCWALL('${id(n)}',$,$,$,$,#1,$,$,$);`);
  const crowded = ModelState.open(readStep(stepFile("IFC4", ["#1=IFCLOCALPLACEMENT($,$);", ...lines]))).graph;
  expect([...toTopics(crowded, [findingOn(1)])].length).toBeGreaterThan(50);
  const { topics } = await written([findingOn(1)], crowded);
  expect(topics[0].selected.sort()).toEqual(walls.map(id));
});

test("the commands, the route and the SDK give the same topics", async () => {
  const server = await startServer();
  onTestFinished(() => server.stop());
  const cwd = scratchFolder();
  const file = String(exampleBuilding()).replace("#229,#239,$,$", "#229,#239,$,.USERDEFINED.");
  writeFileSync(join(cwd, "楼 1.IFC"), file);
  writeFileSync(join(cwd, "a.ids"), idsText(specification(entity("IFCWALL"), facet("attribute", { name: "Tag" }))));
  await server.importModel("house", file);
  const walls = await server.entities("house", "IfcWall");
  const env = { IFCSYNC_SERVER: server.url, IFCSYNC_TOKEN: server.token };
  const topicsIn = async (bytes) => (await readBcf(bytes)).topics.map(({ markup: _, ...topic }) => topic);

  expect((await runCli(["validate", "楼 1.IFC", "--ids", "a.ids", "--bcf", "a.bcf"], { cwd })).code).toBe(1);
  const [ids, rule] = await topicsIn(readFileSync(join(cwd, "a.bcf")));
  expect([ids.title, ids.selected.sort()]).toEqual(["a.ids/S", walls.map(({ globalId }) => globalId).sort()]);
  const east = walls.find(({ attributes }) => attributes.Name === "Ground floor east wall");
  expect(rule).toMatchObject({ title: "IfcWall.CorrectPredefinedType", selected: [east.globalId] });

  expect((await runCli(["findings", "house", "--severity", "error", "--bcf", "b.bcf"], { cwd, env })).code).toBe(1);
  expect(await topicsIn(readFileSync(join(cwd, "b.bcf")))).toEqual([rule]);
  const client = await connect({ server: server.url, model: "house", token: server.token });
  onTestFinished(() => client.close());
  expect(await topicsIn(await client.bcf({ severity: "error" }))).toEqual([rule]);
  expect(await topicsIn(await client.bcf({ rule: "IfcRoot.GlobalId" }))).toEqual([]);
  await expect(client.bcf({ rule: "none" })).rejects.toThrow('no rule, rule set or IDS file named "none"');
  expect((await server.call("GET", "/v1/models/house/findings/bcf", { token: null })).status).toBe(401);

  expect((await runCli(["validate", "a.ids", "--bcf", "楼 1.IFC"], { cwd })).stderr).toContain("must end in .bcf");
});
