import { Worker } from "node:worker_threads";
import { DRAWING, DRAWN, ERASE_LINE, HIDDEN, type ProgressMessage, WANTED } from "./progress-state.ts";

/**
 * The last line of a terminal, which tells what is being done once that has taken a second, and counts the seconds.
 * A thread of its own draws it, since reading or checking a large file holds the main one.
 */
export class ProgressLine {
  private readonly state = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
  private worker?: Worker;
  private shown?: ProgressMessage;

  show(text: string): void {
    if (text !== this.shown?.text) this.send({ text, since: this.shown?.since ?? Date.now() });
  }

  /** Lets `write` print above the line. */
  interrupt(write: () => void): void {
    const { shown } = this;
    this.end();
    write();
    if (shown) this.send(shown);
  }

  end(): void {
    this.shown = undefined;
    let before: number;
    do {
      Atomics.wait(this.state, 0, DRAWING);
      before = Atomics.load(this.state, 0);
    } while (before === DRAWING || Atomics.compareExchange(this.state, 0, before, HIDDEN) !== before);
    if (before === DRAWN) process.stderr.write(ERASE_LINE);
  }

  private send(message: ProgressMessage): void {
    this.shown = message;
    if (!this.worker) {
      this.worker = new Worker(new URL("./progress-worker.js", import.meta.url), { workerData: this.state });
      // The command's result stands without its progress, as when the terminal has been closed.
      this.worker.on("error", () => undefined).unref();
    }
    Atomics.compareExchange(this.state, 0, HIDDEN, WANTED);
    this.worker.postMessage(message);
  }
}
