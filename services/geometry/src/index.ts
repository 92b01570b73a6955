export { MeshPool } from "./meshing/mesh-pool.ts";
export { type GeometryOptions, startGeometry } from "./service.ts";
