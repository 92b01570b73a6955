import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { runCli, scratchFolder } from "../support/cli.ts";

const key = (name: string): string => name.padStart(22, "0");

/** Cubes of one metre along x, whatever the file's unit. The first is #100, the next #200. */
function cubes(perMetre: 1 | 1000, places: Record<string, [type: string, x: number]>, more = ""): string {
  const real = (metres: number): string => (metres * perMetre).toFixed(4);
  const elements = Object.entries(places).map(([name, [type, x]], at) => {
    const n = at + 1;
    return `#${n}00=${type}('${key(name)}',$,'${name}',$,$,#${n}01,#${n}04,$,$);
#${n}01=IFCLOCALPLACEMENT($,#${n}02);
#${n}02=IFCAXIS2PLACEMENT3D(#${n}03,$,$);
#${n}03=IFCCARTESIANPOINT((${real(x)},0.,0.));
#${n}04=IFCPRODUCTDEFINITIONSHAPE($,$,(#${n}05));
#${n}05=IFCSHAPEREPRESENTATION(#4,'Body','SweptSolid',(#${name === "broken" ? 10 : 9}));`;
  });
  return `ISO-10303-21;
HEADER;
FILE_DESCRIPTION((''),'2;1');
FILE_NAME('','',(''),(''),'','','');
FILE_SCHEMA(('IFC4'));
ENDSEC;
DATA;
#1=IFCPROJECT('${key("project")}',$,'Cubes',$,$,$,$,(#4),#2);
#2=IFCUNITASSIGNMENT((#3));
#3=IFCSIUNIT(*,.LENGTHUNIT.,${perMetre === 1 ? "$" : ".MILLI."},.METRE.);
#4=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-5,#5,$);
#5=IFCAXIS2PLACEMENT3D(#6,$,$);
#6=IFCCARTESIANPOINT((0.,0.,0.));
#7=IFCDIRECTION((0.,0.,1.));
#8=IFCRECTANGLEPROFILEDEF(.AREA.,$,#11,${real(1)},${real(1)});
#9=IFCEXTRUDEDAREASOLID(#8,#5,#7,${real(1)});
#10=IFCEXTRUDEDAREASOLID($,#5,#7,${real(1)});
#11=IFCAXIS2PLACEMENT2D(#12,$);
#12=IFCCARTESIANPOINT((0.,0.));
${elements.join("\n")}
${more}
ENDSEC;
END-ISO-10303-21;
`;
}

async function clash(...args: string[]) {
  const cwd = scratchFolder();
  const joined = `#20=IFCRELCONNECTSELEMENTS('${key("joint")}',$,$,$,$,#100,#200);`;
  const walls = cubes(1, { one: ["IFCWALL", 0], two: ["IFCWALL", -0.9], post: ["IFCCOLUMN", -1.7] }, joined);
  writeFileSync(join(cwd, "walls.ifc"), walls);
  const ducts = cubes(1000, { duct: ["IFCDUCTSEGMENT", 0.95], pipe: ["IFCPIPESEGMENT", 1.2], broken: ["IFCBEAM", 0] });
  writeFileSync(join(cwd, "ducts.ifc"), ducts);
  return runCli(["clash", ...args], { cwd });
}

async function pairs(...args: string[]) {
  const { clashes } = JSON.parse((await clash(...args, "--json")).stdout);
  return clashes.map(({ a, b, kind, depth }) => `${a.name} ${b.name} ${kind} ${depth}`);
}

it("finds the clashes between files in different units, and lists what has no mesh", async () => {
  const { code, stdout } = await clash("walls.ifc", "ducts.ifc", "--json");
  expect(JSON.parse(stdout)).toMatchObject({
    clashes: [{ a: { model: "walls", key: key("one") }, b: { model: "ducts", key: key("duct") }, depth: 0.05 }],
    untested: [{ model: "ducts", key: key("broken") }],
  });
  expect(code).toBe(1);
  expect(await clash("walls.ifc", "ducts.ifc", "--tolerance", "0.06")).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/^0 clashes, of 3 elements against 3\n1 element could not be meshed/),
  });
  expect(await pairs("walls.ifc", "ducts.ifc", "--b", "IfcPipeSegment", "--clearance", "0.5")).toEqual([
    "one pipe clearance 0.3",
  ]);
});

it("names each pair within a file once, and leaves out what is joined", async () => {
  expect(await pairs("walls.ifc")).toEqual(["two post overlap 0.2"]);
  expect(await pairs("walls.ifc", "walls.ifc", "--include-joined")).toEqual([
    "two post overlap 0.2",
    "one two overlap 0.1",
  ]);
  expect(await pairs("walls.ifc", "--a", "IfcColumn")).toEqual(["post two overlap 0.2"]);
});

it("says when a side selects nothing", async () => {
  expect((await clash("walls.ifc", "--b", "IfcDoor")).stdout).toContain("--b selects no element");
});

it.each([
  [["missing.ifc"], "Cannot read missing.ifc"],
  [["walls.ifc", "--b", "IfcWal"], "--b: "],
  [["walls.ifc", "--tolerance", "2mm"], "number of metres"],
  [["walls.ifc", "--tolerance", "0", "--clearance", "1"], "cannot be used with"],
])("refuses %j", async (args, message) => {
  expect(await clash(...args)).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
});
