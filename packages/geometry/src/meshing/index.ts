// Apart from the package's index, which browsers load.
export { FileMesher, type MeshTask } from "./file-mesher.ts";
