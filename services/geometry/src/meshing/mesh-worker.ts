// The entry of a thread that runs web-ifc. Whatever it throws ends the thread, and the pool starts another.
import { createRequire } from "node:module";
import { constants, setPriority } from "node:os";
import { parentPort, workerData } from "node:worker_threads";
import type * as WebIfc from "web-ifc";
import type { MeshedBatch } from "#geometry";
import { FileMesher, type MeshTask } from "#meshing";
import { type MeshRequest, type MeshWorkerSettings, NO_TASK } from "./mesh-messages.ts";

/** A batch goes out about this often, so that a large model appears bit by bit and a crash loses little. */
const BATCH_MS = 300;

const { background, current }: MeshWorkerSettings = workerData;
// Only Linux has a priority for each thread. Elsewhere this would slow the whole process.
if (background && process.platform === "linux") setPriority(constants.priority.PRIORITY_LOW);

// An import would first scan its 6 MB for the names that it exports.
const { IfcAPI, LogLevel }: typeof WebIfc = createRequire(import.meta.url)("web-ifc");
const ifc = new IfcAPI();
await ifc.Init(undefined, true);
ifc.SetLogLevel(LogLevel.LOG_LEVEL_OFF);

let mesher: FileMesher | undefined;

parentPort?.on("message", (request: MeshRequest) => {
  if (request.kind === "open") {
    mesher = new FileMesher(ifc, request.file);
    parentPort?.postMessage(request.wanted.length > 0 ? mesher.plan(request.wanted) : []);
  } else if (request.kind === "mesh" && mesher) parentPort?.postMessage(mesh(mesher, request.tasks));
  else {
    mesher?.close();
    mesher = undefined;
    parentPort?.postMessage(null);
  }
});

function mesh(from: FileMesher, tasks: readonly MeshTask[]): MeshedBatch {
  const batch: MeshedBatch = { shapes: [], meshes: new Map() };
  const begun = performance.now();
  for (const [at, task] of tasks.entries()) {
    from.prepare(task);
    Atomics.store(current, 0, at);
    from.addTo(batch, task);
    Atomics.store(current, 0, NO_TASK);
    if (performance.now() - begun > BATCH_MS) break;
  }
  return batch;
}
