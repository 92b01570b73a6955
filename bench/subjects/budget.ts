import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import type { Subject } from "../subject.ts";

const SCRIPT = fileURLToPath(new URL("../many-models.ts", import.meta.url));
const MODELS = 200;
const BUDGET_MB = 200;

interface Memory {
  readonly growth: number;
  readonly peak: number;
}

export const budget: Subject = {
  name: "budget",
  title: `${MODELS} models within a memory budget`,
  async *run(models) {
    const [model] = models.toSorted((a, b) => a.bytes.length - b.bytes.length);
    const measure = (megabytes: number): Memory => {
      const args = [...process.execArgv, "--expose-gc", SCRIPT, String(MODELS), String(megabytes * 1e6)];
      return JSON.parse(execFileSync(process.execPath, args, { input: model.bytes }).toString());
    };
    const [within, without] = [BUDGET_MB, Number.POSITIVE_INFINITY].map(measure);
    yield {
      measure: `Heap and buffers, ${model.name}`,
      unit: "MB",
      subject: { label: "held", figures: [within.growth] },
      peer: { label: "the budget", figures: [BUDGET_MB] },
    };
    yield {
      measure: "Peak resident memory",
      unit: "MB",
      subject: { label: "with the budget", figures: [within.peak] },
      peer: { label: "without", figures: [without.peak] },
    };
  },
};
