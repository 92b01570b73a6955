import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, it } from "vitest";
import { type MeshedBatch, type MeshedShape, readPack, writePack } from "#geometry";
import { openLevelLog } from "#log";
import { MeshPool } from "../../services/geometry/src/meshing/mesh-pool.ts";
import { ShapeStore } from "../../services/geometry/src/meshing/shape-store.ts";

const pool = new MeshPool({ threads: 1, background: false });
afterAll(() => pool.close());

const product = (id: number, placement: number, items: string, type = "IFCBUILDINGELEMENTPROXY"): string => `
#${id}=${type}('${String(id).padStart(22, "0")}',$,$,$,$,#${placement},#${id + 1},$,$);
#${id + 1}=IFCPRODUCTDEFINITIONSHAPE($,$,(#${id + 2}));
#${id + 2}=IFCSHAPEREPRESENTATION($,'Body','SweptSolid',(${items}));`;

const pipe = (id: number, radius: number): string => `${product(id, 12, `#${id + 3}`)}
#${id + 3}=IFCEXTRUDEDAREASOLID(#${id + 4},#11,#13,1000.);
#${id + 4}=IFCCIRCLEPROFILEDEF(.AREA.,$,$,${radius}.);`;

/** Each level maps the one below twice, so web-ifc has 2^40 solids to make. */
const doubling = Array.from({ length: 40 }, (_, level) => {
  const id = 2000 + level * 3;
  const below = level === 39 ? "#21" : `#${id + 3}`;
  return `#${id}=IFCMAPPEDITEM(#${id + 1},#30);#${id + 1}=IFCREPRESENTATIONMAP(#11,#${id + 2});
#${id + 2}=IFCSHAPEREPRESENTATION($,'Body','MappedRepresentation',(${below},${below}));`;
}).join("\n");

const FILE = Buffer.from(`ISO-10303-21;
HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');FILE_SCHEMA(('IFC4'));ENDSEC;
DATA;
#1=IFCPROJECT('0000000000000000000001',$,$,$,$,$,$,$,#2);
#2=IFCUNITASSIGNMENT((#3));
#3=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);
#10=IFCCARTESIANPOINT((0.,0.,0.));
#11=IFCAXIS2PLACEMENT3D(#10,$,$);
#12=IFCLOCALPLACEMENT($,#11);
#13=IFCDIRECTION((0.,0.,1.));
#14=IFCCARTESIANPOINT((155000000.,463000000.,3000.));
#15=IFCDIRECTION((0.6,0.8,0.));
#16=IFCAXIS2PLACEMENT3D(#14,#13,#15);
#17=IFCLOCALPLACEMENT($,#16);
#20=IFCRECTANGLEPROFILEDEF(.AREA.,$,$,4000.,200.);
#21=IFCEXTRUDEDAREASOLID(#20,#11,#13,3000.);
#22=IFCRECTANGLEPROFILEDEF(.AREA.,$,$,1000.,400.);
#23=IFCEXTRUDEDAREASOLID(#22,#25,#13,1000.);
#24=IFCCARTESIANPOINT((0.,0.,1000.));
#25=IFCAXIS2PLACEMENT3D(#24,$,$);
#30=IFCCARTESIANTRANSFORMATIONOPERATOR3D($,$,#10,$,$);
#31=IFCCARTESIANTRANSFORMATIONOPERATOR3DNONUNIFORM($,$,#10,1.,$,2.,-1.);
#32=IFCREPRESENTATIONMAP(#11,#102);
#33=IFCMAPPEDITEM(#32,#31);
${product(100, 12, "#21")}${product(110, 17, "#21")}${product(120, 12, "#33")}${product(130, 12, "#10")}
${product(140, 12, "#21")}${product(150, 12, "#23", "IFCOPENINGELEMENT")}
#159=IFCRELVOIDSELEMENT('0000000000000000000159',$,$,$,#140,#150);
${pipe(200, 25)}${pipe(210, 200)}${pipe(220, 600)}
${product(300, 12, "#2000")}
${doubling}
ENDSEC;
END-ISO-10303-21;
`);

async function meshed(instances: number[], by = pool): Promise<MeshedBatch> {
  const all: MeshedBatch = { shapes: [], meshes: new Map() };
  const wanted = instances.map((instance) => ({ shape: String(instance), instance }));
  await by.mesh(FILE, wanted, ({ shapes, meshes }) => {
    all.shapes.push(...shapes);
    for (const [hash, mesh] of meshes) all.meshes.set(hash, mesh);
  });
  all.shapes.sort((a, b) => Number(a.shape) - Number(b.shape));
  return all;
}

/** Of its first part, in the shape's axes. The volume is negative if it faces inwards. */
function measure({ parts: [{ mesh, matrix: m }] }: MeshedShape, { meshes }: MeshedBatch) {
  const { positions: p, triangles, edges } = meshes.get(mesh) ?? expect.unreachable();
  const points = Array.from({ length: p.length / 3 }, (_, at) =>
    [0, 1, 2].map((i) =>
      m ? m[i] * p[at * 3] + m[4 + i] * p[at * 3 + 1] + m[8 + i] * p[at * 3 + 2] + m[12 + i] : p[at * 3 + i],
    ),
  );
  let volume = 0;
  for (let at = 0; at < triangles.length; at += 3) {
    const [a, b, c] = [0, 1, 2].map((corner) => points[triangles[at + corner]]);
    for (const i of [0, 1, 2])
      volume += (a[i] * (b[(i + 1) % 3] * c[(i + 2) % 3] - b[(i + 2) % 3] * c[(i + 1) % 3])) / 6;
  }
  const box = [Math.min, Math.max].flatMap((end) =>
    [0, 1, 2].map((i) => +end(...points.map((q) => q[i])).toFixed(4) + 0),
  );
  return { points, box, volume: +volume.toFixed(4), edges: edges.length / 2 };
}

describe("meshing", () => {
  it("gives a welded box in metres and in its own axes, wherever it stands", async () => {
    const batch = await meshed([100, 110]);
    const [near, far] = batch.shapes;
    expect(measure(near, batch)).toMatchObject({ box: [-2, -0.1, 0, 2, 0.1, 3], volume: 2.4, edges: 12 });
    expect(measure(near, batch).points).toHaveLength(8);
    expect(far.parts).toEqual(near.parts);
  });

  it("keeps a stretched and mirrored instance facing outwards", async () => {
    const batch = await meshed([120]);
    expect(measure(batch.shapes[0], batch)).toMatchObject({ box: [-2, -0.2, -3, 2, 0.2, 0], volume: 4.8 });
  });

  it("cuts an opening, and draws no line across the flat face around it", async () => {
    const batch = await meshed([140]);
    expect(measure(batch.shapes[0], batch)).toMatchObject({ volume: 2.2, edges: 24 });
  });

  it("gives a pipe only the sides that keep it within 2 mm", async () => {
    const batch = await meshed([220, 200, 210]);
    const pipes = batch.shapes.map((shape) => measure(shape, batch));
    expect(pipes.map(({ edges }) => edges / 2)).toEqual([12, 24, 48]);
    for (const [at, radius] of [0.025, 0.2, 0.6].entries()) {
      const { volume, edges } = pipes[at];
      const sideFromAxis = Math.sqrt(volume / (edges / 2) / Math.tan(Math.PI / (edges / 2)));
      expect(Math.abs(radius - sideFromAxis)).toBeLessThan(0.002);
    }
  });

  it("loses only the element that has no solid, or that never ends", async () => {
    const impatient = new MeshPool({ threads: 1, background: false, patienceMs: 2000 });
    const { shapes } = await meshed([100, 300, 130, 140], impatient).finally(() => impatient.close());
    const stuck = expect.stringMatching(/^(too-slow|failed)$/);
    expect(shapes.map(({ failure }) => failure)).toEqual([undefined, "empty", undefined, stuck]);
  });

  it("lets an edit overtake a large job", async () => {
    const many = Array.from({ length: 100 }, (_, at) => ({ shape: String(at), instance: 100 }));
    let edit: MeshedBatch | undefined;
    await pool.mesh(FILE, many, async () => {
      edit ??= await meshed([140]);
    });
    expect(edit?.shapes[0].parts).toHaveLength(1);
  });

  it("refuses a file that is no STEP, and goes on", async () => {
    await expect(pool.mesh(Buffer.from("hello"), [{ shape: "a", instance: 1 }], () => {})).rejects.toThrow(/web-ifc/);
    expect((await meshed([100])).meshes.size).toBe(1);
  });
});

describe("a pack", () => {
  it("gives back exactly what was meshed, and is refused when cut short", async () => {
    const { meshes } = await meshed([100, 140, 220]);
    const bytes = writePack(meshes);
    expect(readPack(bytes)).toEqual(meshes);
    for (const length of [0, 5, 60, bytes.length - 1]) expect(() => readPack(bytes.subarray(0, length))).toThrow();
  });
});

describe("the store of shapes", () => {
  it("is shared by two writers, holds a mesh once, and starts again when a pack is lost", async ({
    onTestFinished,
  }) => {
    const folder = mkdtempSync(join(tmpdir(), "shapes-"));
    const log = await openLevelLog(folder);
    onTestFinished(() => log.close().then(() => rmSync(folder, { recursive: true })));
    const [small, large] = [await meshed([200]), await meshed([100, 200])];
    const hashes = [...small.meshes.keys(), ...large.meshes.keys()];
    await Promise.all([new ShapeStore(log, "a").add(small), new ShapeStore(log, "a").add(small)]);
    await new ShapeStore(log, "a").add(large);
    expect(await log.last("meshes-a")).toBe(2);

    let losses = 0;
    const store = new ShapeStore(log, "a", () => losses++);
    await store.load();
    expect(store.shape("100")).toEqual(large.shapes[0]);
    expect(await store.meshes(hashes)).toEqual(large.meshes);
    const packs = store.packsOf(hashes);
    const held = await Promise.all(
      packs.map(async (name) => [...readPack((await store.pack(name)) ?? Buffer.of()).keys()]),
    );
    expect(held).toEqual(large.shapes.map(({ parts }) => [parts[0].mesh]));

    const file = readdirSync(folder, { recursive: true, encoding: "utf8" }).find((path) => path.includes(packs[0]));
    rmSync(join(folder, file ?? expect.unreachable()));
    expect(await store.pack(packs[0])).toBeUndefined();
    expect([losses, store.shape("100")]).toEqual([1, undefined]);
    await store.add(large);
    expect(readPack((await store.pack(store.packsOf(hashes)[0])) ?? Buffer.of())).toEqual(large.meshes);
  });
});
