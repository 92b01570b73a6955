import { expect } from "vitest";
import { globalIdFor } from "../models/reidentified.ts";
import type { TestServer } from "../server.ts";

export interface Block {
  readonly key: string;
  readonly name: string;
  readonly at: readonly number[];
  readonly size: readonly number[];
}

export const block = (number: number, name: string, at: number[], size = [1, 1, 1]): Block => ({
  key: globalIdFor(1000 + number),
  name,
  at,
  size,
});

/** An IFC4 file in metres with one storey. `at` is the middle of a block's underside. */
export function blocksFile(type: "IFCWALL" | "IFCDUCTSEGMENT", blocks: readonly Block[]): string {
  const real = (value: number) => value.toFixed(3);
  const lines = blocks.map(({ key, name, at, size: [wide, deep, high] }, index) => {
    const n = 100 + index * 10;
    return `#${n}=${type}('${key}',$,'${name}',$,$,#${n + 1},#${n + 4},'${name}',$);
#${n + 1}=IFCLOCALPLACEMENT($,#${n + 2});
#${n + 2}=IFCAXIS2PLACEMENT3D(#${n + 3},$,$);
#${n + 3}=IFCCARTESIANPOINT((${at.map(real)}));
#${n + 4}=IFCPRODUCTDEFINITIONSHAPE($,$,(#${n + 5}));
#${n + 5}=IFCSHAPEREPRESENTATION(#4,'Body','SweptSolid',(#${n + 6}));
#${n + 6}=IFCEXTRUDEDAREASOLID(#${n + 7},#5,#7,${real(high)});
#${n + 7}=IFCRECTANGLEPROFILEDEF(.AREA.,$,#8,${real(wide)},${real(deep)});`;
  });
  return `ISO-10303-21;
HEADER;
FILE_DESCRIPTION((''),'2;1');
FILE_NAME('','2026-01-01T00:00:00',(''),(''),'','','');
FILE_SCHEMA(('IFC4'));
ENDSEC;
DATA;
#1=IFCPROJECT('${globalIdFor(1)}',$,'Project',$,$,$,$,(#4),#2);
#2=IFCUNITASSIGNMENT((#3));
#3=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);
#4=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-05,#5,$);
#5=IFCAXIS2PLACEMENT3D(#6,$,$);
#6=IFCCARTESIANPOINT((0.,0.,0.));
#7=IFCDIRECTION((0.,0.,1.));
#8=IFCAXIS2PLACEMENT2D(#9,$);
#9=IFCCARTESIANPOINT((0.,0.));
#10=IFCBUILDINGSTOREY('${globalIdFor(10)}',$,'Ground',$,$,$,$,$,.ELEMENT.,0.);
#11=IFCRELAGGREGATES('${globalIdFor(11)}',$,$,$,#1,(#10));
#12=IFCRELCONTAINEDINSPATIALSTRUCTURE('${globalIdFor(12)}',$,$,$,(${blocks.map((_, index) => `#${100 + index * 10}`)}),#10);
${lines.join("\n")}
ENDSEC;
END-ISO-10303-21;
`;
}

export const DUCTS_AND_WALLS = { a: { where: "IfcDuctSegment" }, b: { where: "IfcWall" } };

/** A project with the models `NAME-walls` and `NAME-ducts`, and the test `ducts` between them. */
export async function clashSite(server: TestServer, project: string, walls: Block[], ducts: Block[]) {
  const ok = async (method: string, path: string, body?: unknown, token?: string) => {
    const answer = await server.call(method, path, { body, token });
    expect(answer.status, answer.body?.detail).toBeLessThan(300);
    return answer.body;
  };
  const path = `/v1/projects/${project}`;
  const [wallModel, ductModel] = [`${project}-walls`, `${project}-ducts`];
  await ok("PUT", `/v1/models/${wallModel}?project=${project}`, blocksFile("IFCWALL", walls));
  await ok("PUT", `/v1/models/${ductModel}?project=${project}`, blocksFile("IFCDUCTSEGMENT", ducts));
  await ok("PUT", `${path}/clash-tests/ducts`, DUCTS_AND_WALLS);
  const list = (query = "", name = "ducts") => ok("GET", `${path}/clash-tests/${name}/clashes?wait=true${query}`);
  const move = (model: string, { key }: Block, by: number[], token?: string, query = "") =>
    ok("POST", `/v1/models/${model}/commits${query}`, { ops: [{ op: "move", id: key, by }] }, token);
  return { path, wallModel, ductModel, ok, list, move, first: await list() };
}
