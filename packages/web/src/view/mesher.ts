import type { ShapedProduct } from "#protocol";
import type { Batch, MeshJob, MeshReport, Point } from "./batch.ts";

/** How long one product may take. */
const PATIENCE_MS = 30_000;
/** WebAssembly never gives memory back, so the worker that read a file this large is replaced. */
const LARGE_FILE_BYTES = 20 << 20;

/** Runs web-ifc in a worker, one job at a time. A product that crashes or hangs it costs only that product. */
export class Mesher {
  origin: Point | undefined;
  private worker: Worker | undefined;
  private watchdog: number | undefined;
  private closed = false;

  /** Resolves with the products that had to be left out. */
  async mesh(
    file: Uint8Array,
    products: readonly ShapedProduct[],
    take: (batch: Batch) => void,
  ): Promise<ShapedProduct[]> {
    const left = new Map(products.map((product) => [product.instance, product]));
    const culprits = new Set<number>();
    while (left.size > 0 && !this.closed) {
      const culprit = await this.run({ file, products: [...left.values()], origin: this.origin }, (batch) => {
        for (const { product } of batch.pieces) left.delete(product.instance);
        take(batch);
      });
      if (culprit === undefined) break;
      left.delete(culprit);
      culprits.add(culprit);
    }
    if (file.length > LARGE_FILE_BYTES) this.stop();
    return products.filter(({ instance }) => culprits.has(instance));
  }

  close(): void {
    this.closed = true;
    this.stop();
  }

  /** Resolves with the instance that the worker died on, if it did. */
  private run(job: MeshJob, take: (batch: Batch) => void): Promise<number | undefined> {
    this.worker ??= new Worker(new URL("geometry-worker.js", import.meta.url), { type: "module" });
    const { worker } = this;
    return new Promise((resolve, reject) => {
      let current: number | undefined;
      const fail = (message: string): void => {
        this.stop();
        if (current === undefined) reject(new Error(message));
        else resolve(current);
      };
      worker.onerror = (event) => fail(event.message ?? "The geometry worker could not be loaded");
      worker.onmessage = ({ data }: MessageEvent<MeshReport>) => {
        clearTimeout(this.watchdog);
        if (data.kind === "meshing") {
          current = data.instance;
          this.watchdog = window.setTimeout(fail, PATIENCE_MS);
        } else if (data.kind === "batch") {
          this.origin = data.origin;
          take(data.batch);
        } else if (data.kind === "done") resolve(undefined);
        else fail(data.message);
      };
      worker.postMessage(job);
    });
  }

  private stop(): void {
    clearTimeout(this.watchdog);
    this.worker?.terminate();
    this.worker = undefined;
  }
}
