import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { readStep } from "#formats";
import { attributesOf, ModelState } from "#model";
import { Child } from "../live/child.ts";
import type { Contender } from "../live/contender.ts";
import { type Records, startHocuspocus } from "../live/hocuspocus.ts";
import { startIfcsync } from "../live/ifcsync.ts";
import { meshed } from "../meshed.ts";
import { grown, largest } from "../peer-tools.ts";
import type { BenchModel, Subject } from "../subject.ts";
import { median } from "../timing.ts";
import { globalIds } from "../workload.ts";

const ENTITIES = Number(process.env.IFCSYNC_BENCH_ENTITIES ?? 100_000);
const CLIENTS = 50;
const EDITED = 100;
const WARM_UP = 1000;
const FLOOD = 3000;
const IN_FLIGHT = 100;
const PACE = { perSecond: 100, seconds: 2 };

interface Figures {
  readonly ready: number;
  readonly rate: number;
  readonly delay: number;
}

const MEASURES: [figure: keyof Figures, measure: string, unit: string][] = [
  ["ready", "A new client ready to edit", "ms"],
  ["rate", `Edits to ${CLIENTS} clients`, "a second"],
  ["delay", "Edit to every peer while a client joins, p99", "ms"],
];

export const live: Subject = {
  name: "live",
  title: "Editing together",
  async *run(models, runs) {
    const folder = await mkdtemp(join(tmpdir(), "ifcsync-bench-"));
    const file = join(folder, "entities.json");
    const contenders: Contender[] = [];
    try {
      const { bytes, entities, elements } = await prepare(largest(models), file);
      if (elements.length < (EDITED + 1) * runs) throw new Error("The model has too few elements for so many runs.");
      const ifcsync = await startIfcsync(bytes);
      contenders.push(ifcsync);
      // From then on the geometry service follows each commit, as it does while someone has the 3D view open.
      await meshed(ifcsync.server, "bench");
      contenders.push(await startHocuspocus(file, "one document"));
      contenders.push(await startHocuspocus(file, "a document each"));
      const figures = contenders.map((): Figures[] => []);
      const stride = Math.floor(elements.length / (EDITED + 1));
      for (let run = 0; run < runs; run++) {
        const [wanted, ...edited] = Array.from({ length: EDITED + 1 }, (_, at) => elements[at * stride + run]);
        for (const [at, contender] of contenders.entries()) figures[at].push(await measure(contender, edited, wanted));
      }
      for (const [figure, name, unit] of MEASURES) {
        const [subject, ...peers] = contenders.map(({ label }, at) => ({
          label,
          figures: figures[at].map((each) => each[figure]),
        }));
        const measure = `${name}, ${entities.toLocaleString("en")} entities`;
        for (const peer of peers) yield { measure, unit, subject, peer };
        if (figure !== "rate") continue;
        const better = peers.reduce((a, b) => (median(b.figures) > median(a.figures) ? b : a));
        yield { measure, unit, subject, peer: { ...better, label: `the better of the two: ${better.label}` } };
      }
    } finally {
      await Promise.all(contenders.map((contender) => contender.stop()));
      await rm(folder, { recursive: true });
    }
  },
};

/** Grows the model until it has enough entities, and writes their attributes to `file`. */
async function prepare(
  model: BenchModel,
  file: string,
): Promise<{ bytes: Uint8Array; entities: number; elements: string[] }> {
  const open = (bytes: Uint8Array): ModelState => ModelState.open(readStep(bytes));
  const times = Math.ceil(ENTITIES / globalIds(open(model.bytes).graph, "IfcRoot").length);
  const { bytes } = times > 1 ? grown(model, times) : model;
  const { graph } = open(bytes);
  const keys = globalIds(graph, "IfcRoot");
  const records: Records = {};
  for (const key of keys) records[key] = attributesOf(graph, graph.withGlobalId(key)[0]);
  await writeFile(file, JSON.stringify(records));
  return { bytes, entities: keys.length, elements: globalIds(graph, "IfcElement") };
}

async function measure(contender: Contender, edited: string[], wanted: string): Promise<Figures> {
  const crowd = await contender.gather(CLIENTS, edited);
  const joiner = new Child(new URL("../live/joiner.ts", import.meta.url), contender.joining(wanted));
  try {
    await joiner.ask();
    await crowd.flood(WARM_UP, IN_FLIGHT);
    const rate = await crowd.flood(FLOOD, IN_FLIGHT);
    const [delay, ready] = await Promise.all([crowd.pace(PACE.perSecond, PACE.seconds), joiner.ask<number>({})]);
    return { ready, rate, delay };
  } finally {
    crowd.close();
    await joiner.stop();
  }
}
