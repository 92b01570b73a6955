import { IfcAPI, LogLevel } from "web-ifc";
import type { MeshJob, MeshReport } from "./batch.ts";
import { Batcher } from "./batcher.ts";

/** A batch goes out at least this often, so that a large model appears bit by bit. */
const BATCH_MS = 400;

const ifc = new IfcAPI();
const ready = ifc
  .Init((name) => new URL(name, location.href).href, true)
  .then(() => ifc.SetLogLevel(LogLevel.LOG_LEVEL_OFF));

const report = (message: MeshReport, transfer: ArrayBuffer[] = []): void => postMessage(message, { transfer });

addEventListener("message", ({ data }: MessageEvent<MeshJob>) => {
  ready.then(() => mesh(data)).catch((error: unknown) => report({ kind: "failed", message: String(error) }));
});

function mesh({ file, products, origin }: MeshJob): void {
  const model = ifc.OpenModel(file);
  if (model < 0) throw new Error("web-ifc cannot open the model");
  const creases = new Map<number, number[]>();
  let batcher = new Batcher(ifc, model, creases, origin);
  let begun = performance.now();
  for (const product of products) {
    report({ kind: "meshing", instance: product.instance });
    batcher.add(product);
    if (!batcher.full && performance.now() - begun < BATCH_MS && product !== products.at(-1)) continue;
    const batch = batcher.finish();
    const { pieces: _, ...arrays } = batch;
    const buffers = Object.values(arrays).map(({ buffer }) => buffer);
    report({ kind: "batch", batch, origin: batcher.origin }, buffers);
    batcher = new Batcher(ifc, model, creases, batcher.origin);
    begun = performance.now();
  }
  ifc.CloseModel(model);
  report({ kind: "done" });
}
