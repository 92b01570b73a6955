import { ProblemError } from "#protocol";
import { seeded } from "../support/editor.ts";
import "../support/runner/stack-lines.ts";
import { bcf } from "./bcf.ts";
import { socket, yjs } from "./edits.ts";
import { ids, ifcxml, step } from "./files.ts";
import type { Plan, Progress } from "./run.ts";
import { sheet } from "./sheets.ts";

// The process that tries the cases. It names each before it starts, so that a hang or an abort can be traced.
const TRIALS = { step, ifcxml, ids, socket, yjs, sheet, bcf };
const tell = (progress: Progress) => new Promise((resolve) => process.send(progress, resolve));

const { targets, seed: first, cases = Infinity, seconds = Infinity }: Plan = JSON.parse(process.argv[2]);
for (const target of targets) {
  const end = performance.now() + (seconds * 1000) / targets.length;
  for (let seed = first; seed < first + cases && performance.now() < end; seed++) {
    await tell({ target, seed, outcome: "begun" });
    try {
      await TRIALS[target](seeded(seed));
      await tell({ target, seed, outcome: "accepted" });
    } catch (error) {
      if (error instanceof ProblemError && error.problem.status < 500) await tell({ target, seed, outcome: "refused" });
      else await tell({ target, seed, outcome: "failed", cause: String(error?.stack ?? error).slice(0, 1500) });
    }
  }
}
process.disconnect();
