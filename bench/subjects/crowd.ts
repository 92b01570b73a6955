import { readStep } from "#formats";
import { ModelState } from "#model";
import { startIfcsync } from "../live/ifcsync.ts";
import { HAS_PEAK_MEMORY } from "../peak-memory.ts";
import { smallest } from "../peer-tools.ts";
import type { Subject } from "../subject.ts";
import { globalIds } from "../workload.ts";

const SIZES = [1000, 50];
const EDITED = 10;

interface Figures {
  readonly connecting: number;
  readonly delay: number;
  readonly rate: number;
  readonly memory: number;
}

const MEASURES: [figure: keyof Figures, measure: string, unit: string][] = [
  ["connecting", "All connect at once, and load 10 entities", "ms"],
  ["delay", "Edit to every client at 50 edits a second, p99", "ms"],
  ["rate", "Edits to every client", "a second"],
  ["memory", "The server's peak resident memory", "MB"],
];

export const crowd: Subject = {
  name: "crowd",
  title: "A thousand clients",
  async *run(models, runs) {
    const { bytes } = smallest(models);
    const keys = globalIds(ModelState.open(readStep(bytes)).graph, "IfcProduct").slice(0, EDITED);
    if (keys.length < EDITED) throw new Error(`The smallest model has fewer than ${EDITED} products to edit.`);
    const figures = SIZES.map((): Figures[] => []);
    for (let run = 0; run < runs; run++) {
      for (const [at, clients] of SIZES.entries()) figures[at].push(await measure(bytes, clients, keys));
    }
    for (const [figure, measure, unit] of MEASURES) {
      const [subject, peer] = SIZES.map((clients, at) => ({
        label: `${clients.toLocaleString("en")} clients`,
        figures: figures[at].map((each) => each[figure]),
      }));
      yield { measure, unit, subject, peer };
    }
  },
};

async function measure(bytes: Uint8Array, clients: number, keys: string[]): Promise<Figures> {
  const { server, gather } = await startIfcsync(bytes);
  try {
    const start = performance.now();
    const gathered = await gather(clients, keys);
    const connecting = performance.now() - start;
    // Prepared edits hold for one epoch of their documents, so there are fewer than 200 for each.
    const rate = await gathered.flood(1500, 100);
    const delay = await gathered.pace(50, 3);
    const memory = HAS_PEAK_MEMORY ? server.peakMemory() : Number.NaN;
    gathered.close();
    return { connecting, delay, rate, memory };
  } finally {
    await server.stop();
  }
}
