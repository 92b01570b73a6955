export type { Body, Matrix, Mesh, Part, Point } from "./mesh.ts";
export type { MeshedBatch, MeshedShape, WantedShape } from "./meshing/meshed-shape.ts";
export { type OutlinedMesh, readPack, writePack } from "./packs/pack.ts";
