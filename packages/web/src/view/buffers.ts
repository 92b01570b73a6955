import {
  BufferAttribute,
  BufferGeometry,
  InstancedBufferAttribute,
  InstancedBufferGeometry,
  type Vector3,
} from "three";
import type { Solid } from "./solids.ts";

/** A solid, and the texel that holds its product's look. */
export interface Owned {
  readonly solid: Solid;
  readonly slot: number;
}

export interface Buffers {
  readonly faces: BufferGeometry;
  readonly edges: BufferGeometry;
}

/** A section shows the insides of solids, so a mirrored one must still face outwards. */
const outward = ({ mesh, matrix }: Solid): Uint32Array =>
  matrix.determinant() < 0 ? mesh.triangles.toReversed() : mesh.triangles;

function indexed(geometry: BufferGeometry, indices: Uint32Array, attributes: object): BufferGeometry {
  for (const [name, attribute] of Object.entries(attributes)) geometry.setAttribute(name, attribute);
  return geometry.setIndex(new BufferAttribute(indices, 1));
}

/** Copies of the solids' vertices, measured from `origin`. The loops run over every vertex of a model. */
export function merged(all: readonly Owned[], origin: Vector3): Buffers {
  const total = (list: keyof Solid["mesh"]): number => all.reduce((sum, { solid }) => sum + solid.mesh[list].length, 0);
  const positions = new Float32Array(total("positions"));
  const colours = new Uint8Array((positions.length / 3) * 4);
  const owners = new Float32Array((positions.length / 3) * 2);
  const triangles = new Uint32Array(total("triangles"));
  const edges = new Uint32Array(total("edges"));
  let [vertex, triangle, edge] = [0, 0, 0];
  for (const { solid, slot } of all) {
    const [corners, ends, from] = [outward(solid), solid.mesh.edges, solid.mesh.positions];
    for (let at = 0; at < corners.length; at++) triangles[triangle++] = vertex + corners[at];
    for (let at = 0; at < ends.length; at++) edges[edge++] = vertex + ends[at];
    const m = solid.matrix.elements;
    const shift = [m[12] - origin.x, m[13] - origin.y, m[14] - origin.z];
    for (let at = 0; at < from.length; at += 3, vertex++) {
      for (let axis = 0; axis < 3; axis++) {
        positions[vertex * 3 + axis] =
          m[axis] * from[at] + m[4 + axis] * from[at + 1] + m[8 + axis] * from[at + 2] + shift[axis];
      }
      for (let channel = 0; channel < 4; channel++) colours[vertex * 4 + channel] = solid.colour[channel];
      owners[vertex * 2] = slot;
      owners[vertex * 2 + 1] = solid.lineSize;
    }
  }
  const attributes = {
    position: new BufferAttribute(positions, 3),
    colour: new BufferAttribute(colours, 4, true),
    owner: new BufferAttribute(owners, 2),
  };
  return {
    faces: indexed(new BufferGeometry(), triangles, attributes),
    edges: indexed(new BufferGeometry(), edges, attributes),
  };
}

/** For solids of one mesh, of which all or none are mirrored: the mesh once, and a matrix for each. */
export function instanced(all: readonly Owned[], origin: Vector3): Buffers {
  const [{ solid: first }] = all;
  const places = all.flatMap(({ solid: { matrix } }) =>
    matrix.elements.map((value, at) => (at >= 12 && at < 15 ? value - origin.getComponent(at - 12) : value)),
  );
  const owners = all.flatMap(({ solid, slot }) => [slot, solid.lineSize]);
  const attributes = {
    position: new BufferAttribute(first.mesh.positions, 3),
    place: new InstancedBufferAttribute(new Float32Array(places), 16),
    colour: new InstancedBufferAttribute(new Uint8Array(all.flatMap(({ solid }) => solid.colour)), 4, true),
    owner: new InstancedBufferAttribute(new Float32Array(owners), 2),
  };
  const [faces, edges] = [outward(first), first.mesh.edges].map((indices) =>
    indexed(Object.assign(new InstancedBufferGeometry(), { instanceCount: all.length }), indices, attributes),
  );
  return { faces, edges };
}
