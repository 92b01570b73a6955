// Loaded before a server and its threads. It adds a line to WORKERS_FILE for each worker thread that has answered.
import { appendFileSync } from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import threads from "node:worker_threads";

threads.Worker = class extends threads.Worker {
  constructor(file, options) {
    super(file, options);
    this.once("message", () => appendFileSync(process.env.WORKERS_FILE, `${file}\n`));
  }
};
syncBuiltinESMExports();
