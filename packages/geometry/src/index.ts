export { type Box, boxAround } from "./clash/box.ts";
export { BoxIndex } from "./clash/box-index.ts";
export { type ClashLimits, type Contact, findClash } from "./clash/find-clash.ts";
export { boxOf } from "./clash/placed-solids.ts";
export { type GlbModel, writeGlb } from "./glb/write-glb.ts";
export type { Body, Matrix, Mesh, Part, Point } from "./mesh.ts";
export type { MeshedBatch, MeshedShape, WantedShape } from "./meshing/meshed-shape.ts";
export { multiply } from "./meshing/part-matrix.ts";
export { type OutlinedMesh, readPack, writePack } from "./packs/pack.ts";
