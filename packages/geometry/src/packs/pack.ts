import { createDecoder, readVarInt, readVarString, readVarUint } from "lib0/decoding";
import { createEncoder, toUint8Array, writeVarInt, writeVarString, writeVarUint } from "lib0/encoding";
import type { Mesh } from "../mesh.ts";

/** Coordinates are whole hundredths of a millimetre, so a pack gives back exactly what the mesher made. */
export const STEPS_PER_METRE = 100_000;
const FORMAT = "ifcsync-meshes-1";

/** Vertices are welded and have no normals. Faces that share an edge which is not in `edges` form a smooth surface. */
export interface OutlinedMesh extends Mesh {
  /** Pairs of vertices: the creases and the borders. */
  readonly edges: Uint32Array;
}

/** Every number is written as its difference from the one before, which is mostly one byte and compresses well. */
export function writePack(meshes: Iterable<readonly [hash: string, mesh: OutlinedMesh]>): Uint8Array {
  const all = [...meshes];
  const out = createEncoder();
  const write = (values: Float32Array | Uint32Array, stride: number, scale: number): void => {
    writeVarUint(out, values.length);
    for (let at = 0; at < values.length; at++) {
      const before = at < stride ? 0 : Math.round(values[at - stride] * scale);
      writeVarInt(out, Math.round(values[at] * scale) - before || 0);
    }
  };
  writeVarString(out, FORMAT);
  writeVarUint(out, all.length);
  for (const [hash, { positions, triangles, edges }] of all) {
    writeVarString(out, hash);
    write(positions, 3, STEPS_PER_METRE);
    write(triangles, 1, 1);
    write(edges, 1, 1);
  }
  return toUint8Array(out);
}

/** The meshes by their hashes, in the order in which they were written. */
export function readPack(bytes: Uint8Array): Map<string, OutlinedMesh> {
  const input = createDecoder(bytes);
  if (bytes[0] !== FORMAT.length || bytes.length <= FORMAT.length + 1 || readVarString(input) !== FORMAT) {
    throw new Error(`This is not a pack of meshes in the format ${FORMAT}.`);
  }
  const length = (): number => {
    const count = readVarUint(input);
    if (count > bytes.length - input.pos) throw new Error(`The pack of meshes is cut short after byte ${input.pos}.`);
    return count;
  };
  const indices = (): Uint32Array => {
    const values = new Uint32Array(length());
    for (let at = 0, value = 0; at < values.length; at++) values[at] = value += readVarInt(input);
    return values;
  };
  const meshes = new Map<string, OutlinedMesh>();
  for (let left = length(); left > 0; left--) {
    const hash = readVarString(input);
    const positions = new Float32Array(length());
    const steps = [0, 0, 0];
    for (let at = 0; at < positions.length; at++) {
      steps[at % 3] += readVarInt(input);
      positions[at] = steps[at % 3] / STEPS_PER_METRE;
    }
    meshes.set(hash, { positions, triangles: indices(), edges: indices() });
  }
  if (input.pos !== bytes.length) throw new Error(`The pack of meshes has ${bytes.length} bytes, not ${input.pos}.`);
  return meshes;
}
