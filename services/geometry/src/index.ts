export { MeshPool } from "./meshing/mesh-pool.ts";
