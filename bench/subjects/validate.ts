import { execFileSync, spawnSync } from "node:child_process";
import { findTool, largest, withFile } from "../peer-tools.ts";
import { COMMAND } from "../server.ts";
import type { Subject } from "../subject.ts";
import { PATIENCE_MS, timed } from "../timing.ts";

/** IfcOpenShell takes over a minute, so it runs once for this many of ifcsync's runs. */
const RUNS_PER_TURN = 3;
const IMPORTS = "import sys, ifcopenshell, ifcopenshell.validate as v";
const VALIDATE = `${IMPORTS}; v.validate(ifcopenshell.open(sys.argv[1]), v.json_logger(), express_rules=True)`;

export const validate: Subject = {
  name: "validate",
  title: "Validating a file, as a whole command",
  async *run(models, runs) {
    const model = largest(models);
    const python = findTool("ifc-python");
    const runPython = (...args: string[]): Buffer => execFileSync(python, ["-c", ...args], { timeout: PATIENCE_MS });
    const [ours, theirs]: number[][] = [[], []];
    withFile(model, (file) => {
      // Not counted: the first start of each reads its program from the disk, and may install IfcOpenShell.
      runPython(IMPORTS);
      timeCommand(file);
      for (let run = 0; run < runs; run += RUNS_PER_TURN) {
        for (let count = 0; count < RUNS_PER_TURN; count++) ours.push(timeCommand(file));
        theirs.push(timed(() => runPython(VALIDATE, file))[0]);
      }
    });
    yield {
      measure: `From start to exit, ${model.name}`,
      subject: { label: "ifcsync validate", figures: ours },
      peer: { label: "IfcOpenShell", figures: theirs },
    };
  },
};

function timeCommand(file: string): number {
  const [milliseconds, { status, stdout, stderr }] = timed(() =>
    spawnSync(process.execPath, [COMMAND, "validate", file], { encoding: "utf8", timeout: PATIENCE_MS }),
  );
  // A file with errors ends with 1, and so does a crash. Only a report names the file.
  if ((status === 0 || status === 1) && stdout.includes(file)) return milliseconds;
  throw new Error(`ifcsync validate ended with ${status}, and without a report:\n${stderr}`);
}
