import { writeSync } from "node:fs";
import { parentPort, workerData } from "node:worker_threads";
import { DRAWING, DRAWN, ERASE_LINE, HIDDEN, type ProgressMessage, WANTED } from "./progress-state.ts";

const REDRAW_MILLISECONDS = 200;
/** The terminal cuts a long line itself, since only it knows how wide each character is. */
const WRAP_OFF = "\x1b[?7l";
const WRAP_ON = "\x1b[?7h";

const state: Int32Array = workerData;
let latest: ProgressMessage;
let drawnLine = "";
let timer: NodeJS.Timeout | undefined;

parentPort?.on("message", (message: ProgressMessage) => {
  latest = message;
  timer ??= setInterval(draw, REDRAW_MILLISECONDS);
});

function draw(): void {
  const before = Atomics.load(state, 0);
  if (before === HIDDEN) {
    clearInterval(timer);
    timer = undefined;
    return;
  }
  const seconds = Math.floor((Date.now() - latest.since) / 1000);
  const line = `[${seconds} s] ${latest.text}`;
  if (seconds < 1 || (before !== WANTED && line === drawnLine)) return;
  if (Atomics.compareExchange(state, 0, before, DRAWING) !== before) return;
  try {
    // A worker's process.stderr goes by way of the main thread, which may be busy.
    writeSync(2, ERASE_LINE + WRAP_OFF + line + WRAP_ON);
    drawnLine = line;
  } finally {
    Atomics.store(state, 0, DRAWN);
    Atomics.notify(state, 0);
  }
}
