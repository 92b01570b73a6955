import { stepFile } from "../models/building.ts";
import type { TestServer } from "../server.ts";

type Triple = [x: number, y: number, z: number];

const globalId = (name: string): string => `0${name}`.padEnd(22, "0");
export const [WALL, DUCT, LOW_DUCT] = ["Wall", "Duct", "LowDuct"].map(globalId);
/** Moves the duct, which ends 1 m before the wall, 50 mm into it. */
export const INTO_WALL: Triple = [0, 1.05, 0];

interface Box {
  readonly type: string;
  readonly key: string;
  readonly name: string;
  /** The middle of its underside. */
  readonly at: Triple;
  readonly size: Triple;
}

function boxModel(model: string, boxes: readonly Box[]): Buffer {
  const real = (value: number): string => value.toFixed(3);
  const first = (at: number): number => 100 + at * 10;
  return stepFile("IFC4", [
    `#1=IFCPROJECT('${globalId(`P${model}`)}',$,'${model}',$,$,$,$,(#4),#6);`,
    "#2=IFCCARTESIANPOINT((0.,0.,0.));",
    "#3=IFCAXIS2PLACEMENT3D(#2,$,$);",
    "#4=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-5,#3,$);",
    "#5=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);",
    "#6=IFCUNITASSIGNMENT((#5));",
    "#7=IFCDIRECTION((0.,0.,1.));",
    "#8=IFCLOCALPLACEMENT($,#3);",
    `#9=IFCBUILDINGSTOREY('${globalId(`S${model}`)}',$,'Ground floor',$,$,#8,$,$,.ELEMENT.,0.);`,
    `#10=IFCRELAGGREGATES('${globalId(`A${model}`)}',$,$,$,#1,(#9));`,
    `#11=IFCRELCONTAINEDINSPATIALSTRUCTURE('${globalId(`C${model}`)}',$,$,$,(${boxes.map((_, at) => `#${first(at)}`)}),#9);`,
    ...boxes.flatMap(({ type, key, name, at, size }, index) => {
      const n = first(index);
      return [
        `#${n}=${type}('${key}',$,'${name}',$,$,#${n + 1},#${n + 4},$,$);`,
        `#${n + 1}=IFCLOCALPLACEMENT(#8,#${n + 2});`,
        `#${n + 2}=IFCAXIS2PLACEMENT3D(#${n + 3},$,$);`,
        `#${n + 3}=IFCCARTESIANPOINT((${at.map(real)}));`,
        `#${n + 4}=IFCPRODUCTDEFINITIONSHAPE($,$,(#${n + 5}));`,
        `#${n + 5}=IFCSHAPEREPRESENTATION(#4,'Body','SweptSolid',(#${n + 6}));`,
        `#${n + 6}=IFCEXTRUDEDAREASOLID(#${n + 7},#3,#7,${real(size[2])});`,
        `#${n + 7}=IFCRECTANGLEPROFILEDEF(.AREA.,$,$,${real(size[0])},${real(size[1])});`,
      ];
    }),
  ]);
}

/** A project with the models `PROJECT-walls` and `PROJECT-ducts`. The low duct stands 20 mm in the wall. */
export async function makeDuctSite(server: TestServer, project: string): Promise<{ walls: string; ducts: string }> {
  const files = {
    walls: boxModel("walls", [{ type: "IFCWALL", key: WALL, name: "North wall", at: [0, 0.15, 0], size: [6, 0.3, 3] }]),
    ducts: boxModel("ducts", [
      { type: "IFCDUCTSEGMENT", key: DUCT, name: "Supply duct", at: [1, -2, 2], size: [0.4, 2, 0.4] },
      { type: "IFCDUCTSEGMENT", key: LOW_DUCT, name: "Return duct", at: [-1, -0.98, 0.5], size: [0.4, 2, 0.4] },
    ]),
  };
  for (const [name, file] of Object.entries(files)) {
    await server.importModel(`${project}-${name}`, file);
    await server.call("PATCH", `/v1/models/${project}-${name}`, { body: { project } });
  }
  return { walls: `${project}-walls`, ducts: `${project}-ducts` };
}
