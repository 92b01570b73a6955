import type { PlacedElement, Scene, ShapePart } from "#protocol";
import type { Matrix, Mesh } from "../mesh.ts";
import { multiply, Z_UP_TO_Y_UP } from "../meshing/part-matrix.ts";
import { GlbFile } from "./glb-file.ts";

/** Viewers count in 32 bits, so a building further out than this is moved to the origin. In metres. */
const FAR = 1000;
const ELEMENTS_PER_STEP = 64;

export interface GlbModel {
  readonly name: string;
  readonly scene: Pick<Scene, "revision" | "frame" | "elements" | "shapes" | "unmeshed">;
  readonly meshes: ReadonlyMap<string, Mesh>;
}

/**
 * A node for each model, and below it one for each element, named by its GlobalId. Spaces and openings are left out.
 * `asset.extras.origin` is the point of the project, with z up, that lies at the file's origin.
 */
export function* writeGlb(name: string, models: readonly GlbModel[]): Generator<void, Uint8Array[], void> {
  const writer = new NodeWriter();
  const origin = originOf(models);
  const roots: number[] = [];
  for (const model of models) {
    const { revision, frame, elements, shapes, unmeshed } = model.scene;
    const near = frame.map((value, at) => value - (origin[at - 12] ?? 0));
    const toFile = multiply(Z_UP_TO_Y_UP, near);
    const children: number[] = [];
    for (const element of elements) {
      const parts = shapes[element.shape];
      if (element.kind !== "element" || !parts?.length) continue;
      const count = children.push(writer.element(element, parts, multiply(toFile, element.matrix), model.meshes));
      if (count % ELEMENTS_PER_STEP === 0) yield;
    }
    roots.push(writer.nodes.push({ name: model.name, children, extras: { revision, unmeshed } }) - 1);
  }
  const { file, nodes, meshes, materials } = writer;
  const asset = { version: "2.0", generator: "ifcsync", extras: { origin } };
  return file.finish({ asset, scene: 0, scenes: [{ name, nodes: roots }], nodes, meshes, materials });
}

/** Writes each mesh once, and each colour once, however many elements use them. */
class NodeWriter {
  readonly file = new GlbFile();
  readonly nodes: object[] = [];
  readonly meshes: object[] = [];
  readonly materials: object[] = [];
  private readonly primitives = new Map<string, object>();
  private readonly meshNumbers = new Map<string, number>();
  private readonly materialNumbers = new Map<string, number>();

  element({ key, type }: PlacedElement, parts: ShapePart[], matrix: Matrix, meshes: GlbModel["meshes"]): number {
    const plain = type.startsWith("IfcWindow") ? [160, 195, 215, 130] : [228, 226, 221, 255];
    const solids = parts.map((part) => ({
      mesh: this.mesh(part.mesh, part.colour ?? plain, meshes),
      matrix: part.matrix,
    }));
    const content =
      solids.length === 1
        ? { mesh: solids[0].mesh, matrix: solids[0].matrix ? multiply(matrix, solids[0].matrix) : matrix }
        : { matrix, children: solids.map((solid) => this.nodes.push(solid) - 1) };
    const GlobalId = /^[\w$]{22}/.exec(key)?.[0];
    return this.nodes.push({ name: key, ...content, extras: { GlobalId, type } }) - 1;
  }

  private mesh(hash: string, colour: number[], meshes: GlbModel["meshes"]): number {
    return once(this.meshNumbers, `${hash} ${colour}`, () => {
      const mesh = meshes.get(hash);
      if (!mesh) throw new Error(`The scene uses the mesh ${hash}, which none of its packs holds.`);
      const primitive = once(this.primitives, hash, () => this.file.primitive(mesh));
      const material = once(this.materialNumbers, `${colour}`, () => this.materials.push(materialOf(colour)) - 1);
      return this.meshes.push({ primitives: [{ ...primitive, material }] }) - 1;
    });
  }
}

function once<T>(known: Map<string, T>, key: string, make: () => T): T {
  const value = known.get(key) ?? make();
  known.set(key, value);
  return value;
}

/** glTF's colours are linear, and IFC's are sRGB. Both sides are drawn, since real meshes are often wound badly. */
function materialOf(colour: number[]): object {
  const [red, green, blue, opacity] = colour.map((value) => value / 255);
  const linear = [red, green, blue].map((c) => (c <= 0.04045 ? c / 12.92 : ((c + 0.055) / 1.055) ** 2.4));
  return {
    pbrMetallicRoughness: {
      baseColorFactor: [...linear, Math.max(opacity, 0.25)],
      metallicFactor: 0,
      roughnessFactor: 0.9,
    },
    alphaMode: opacity < 1 ? "BLEND" : undefined,
    doubleSided: true,
  };
}

/** By the median, which one stray element does not move. */
function originOf(models: readonly GlbModel[]): number[] {
  const places = models.flatMap(({ scene: { frame, elements, shapes } }) =>
    elements
      .filter((_, at) => at % Math.ceil(elements.length / 1000) === 0)
      .map(({ shape, matrix }) => {
        const [placed, part] = [multiply(frame, matrix), shapes[shape]?.[0]?.matrix];
        return part ? multiply(placed, part) : placed;
      }),
  );
  const middle = [12, 13, 14].map((at) => places.map((m) => m[at]).sort((a, b) => a - b)[places.length >> 1] ?? 0);
  return middle.map((value) => (Math.hypot(...middle) > FAR ? Math.round(value) : 0));
}
