import { say } from "#messages/edits";
import { problemError } from "#protocol";
import type { Mesh } from "../mesh.ts";

/** The numbers of glTF 2.0. */
const GL = { short: 5123, int: 5125, float: 5126, vertices: 34962, indices: 34963 };
const WORDS = { magic: 0x46546c67, json: 0x4e4f534a, binary: 0x004e4942 };
const MAX_BYTES = 2 ** 32 - 1;

/** The binary side of a glb: meshes, their accessors, and the container around them. */
export class GlbFile {
  private readonly accessors: object[] = [];
  private readonly bufferViews: object[] = [];
  private readonly pieces: Uint8Array[] = [];
  private byteLength = 0;

  /** Without normals, for which a viewer must shade each face flat. */
  primitive({ positions, triangles }: Mesh): { attributes: { POSITION: number }; indices: number } {
    const [min, max] = [[...positions.subarray(0, 3)], [...positions.subarray(0, 3)]];
    for (let at = 3; at < positions.length; at++) {
      min[at % 3] = Math.min(min[at % 3], positions[at]);
      max[at % 3] = Math.max(max[at % 3], positions[at]);
    }
    const count = positions.length / 3;
    const POSITION = this.accessor(positions, GL.vertices, { componentType: GL.float, type: "VEC3", count, min, max });
    // The highest value of an index is reserved.
    const short = count < 0xffff;
    const form = { componentType: short ? GL.short : GL.int, type: "SCALAR", count: triangles.length };
    return {
      attributes: { POSITION },
      indices: this.accessor(short ? new Uint16Array(triangles) : triangles, GL.indices, form),
    };
  }

  /** The file, in pieces. An empty list is left out, as glTF demands. */
  finish(document: Record<string, unknown>): Uint8Array[] {
    const { accessors, bufferViews, byteLength } = this;
    const all = { ...document, accessors, bufferViews, buffers: byteLength > 0 ? [{ byteLength }] : [] };
    const text = JSON.stringify(all, (_, value) => (Array.isArray(value) && value.length === 0 ? undefined : value));
    const json = new TextEncoder().encode(text);
    const spaces = new Uint8Array(-json.length & 3).fill(32);
    const binary = byteLength > 0 ? [words(byteLength, WORDS.binary), ...this.pieces] : [];
    const chunks = [words(json.length + spaces.length, WORDS.json), json, spaces, ...binary];
    const length = chunks.reduce((sum, piece) => sum + piece.length, 12);
    if (length > MAX_BYTES) throw problemError("too-large", say("glbTooLarge", { length }));
    return [words(WORDS.magic, 2, length), ...chunks].filter((piece) => piece.length > 0);
  }

  private accessor(values: ArrayBufferView, target: number, form: object): number {
    const { buffer, byteOffset, byteLength } = values;
    const bufferView = this.bufferViews.push({ buffer: 0, byteOffset: this.byteLength, byteLength, target }) - 1;
    const padding = new Uint8Array(-byteLength & 3);
    this.pieces.push(new Uint8Array(buffer, byteOffset, byteLength), padding);
    this.byteLength += byteLength + padding.length;
    return this.accessors.push({ bufferView, ...form }) - 1;
  }
}

const words = (...values: number[]): Uint8Array => new Uint8Array(Uint32Array.from(values).buffer);
