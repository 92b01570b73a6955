import { readStep } from "#formats";
import { ModelState } from "#model";
import { checkFile } from "#validation";
import { bothSizes, timeIfcOpenShell } from "../peer-tools.ts";
import type { BenchModel, Subject } from "../subject.ts";
import { median, timed } from "../timing.ts";
import { Workload } from "../workload.ts";

const COMMITS_A_RUN = 120;
/** IfcOpenShell takes about a minute for each. */
const PEER_RUNS = 3;
const VALIDATE = [
  "ifcopenshell.validate.validate(ifcopenshell.open(path), ifcopenshell.validate.json_logger(), express_rules=True)",
];

export const check: Subject = {
  name: "check",
  title: "Checking a whole file, and one commit",
  async *run(models, runs) {
    const [model, large] = bothSizes(models);
    const [ours, theirs]: number[][] = [[], []];
    for (let run = 0; run < runs; run++) {
      ours.push(timed(() => checkFile(ModelState.open(readStep(model.bytes))))[0]);
      if (run < Math.min(PEER_RUNS, runs / 3)) theirs.push(timeIfcOpenShell(model, VALIDATE));
    }
    yield {
      measure: `Read and check ${model.name}`,
      subject: { label: "ifcsync", figures: ours },
      peer: { label: "IfcOpenShell", figures: theirs },
    };
    if (!large) return;
    yield {
      measure: "The check of one commit",
      subject: { label: large.name, figures: await checkTimes(large, runs) },
      peer: { label: model.name, figures: await checkTimes(model, runs) },
    };
  },
};

/** The median of each run, after one that warms up. */
async function checkTimes(model: BenchModel, runs: number): Promise<number[]> {
  const workload = await Workload.open(model);
  try {
    const medians: number[] = [];
    for (let run = 0; run <= runs; run++) {
      const times: number[] = [];
      for (let count = 0; count < COMMITS_A_RUN; count++) {
        times.push(workload.timeNextCheck());
        await workload.commit();
      }
      medians.push(median(times));
    }
    return medians.slice(1);
  } finally {
    await workload.close();
  }
}
