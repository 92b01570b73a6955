import { once } from "node:events";
import type { EntityPage } from "#model";
import { HAS_PEAK_MEMORY, peakIn } from "../peak-memory.ts";
import { bothSizes, runTool } from "../peer-tools.ts";
import { Server } from "../server.ts";
import type { BenchModel, Subject } from "../subject.ts";

/** Past this size, IfcOpenShell and the full check take so long that they join every third run only. */
const LARGE_BYTES = 100e6;
const OPEN = `import os, sys, time, ifcopenshell
start = time.perf_counter()
model = ifcopenshell.open(sys.argv[1])
print((time.perf_counter() - start) * 1000)
if os.path.exists("/proc/self/status"): print(open("/proc/self/status").read())
sys.stdout.flush()
os._exit(0)`;

interface Run {
  readonly milliseconds: number;
  readonly peak?: number;
}

export const importing: Subject = {
  name: "import",
  title: "Importing into a server, until stored and edited",
  async *run(models, runs) {
    for (const model of bothSizes(models)) {
      const [ours, theirs]: Run[][] = [[], []];
      for (let run = 0; run < runs; run++) {
        const full = model.bytes.length < LARGE_BYTES || run % 3 === 0;
        ours.push(await importIntoServer(model, full && HAS_PEAK_MEMORY));
        if (full) theirs.push(openInIfcOpenShell(model));
      }
      yield {
        measure: model.name,
        subject: { label: "ifcsync", figures: ours.map(({ milliseconds }) => milliseconds) },
        peer: { label: "IfcOpenShell open", figures: theirs.map(({ milliseconds }) => milliseconds) },
      };
      if (!HAS_PEAK_MEMORY) continue;
      yield {
        measure: `Peak memory, ${model.name}`,
        unit: "MB",
        subject: { label: "import, findings and export", figures: ours.flatMap(({ peak }) => peak ?? []) },
        peer: { label: "IfcOpenShell open", figures: theirs.flatMap(({ peak }) => peak ?? []) },
      };
    }
  },
};

function openInIfcOpenShell(model: BenchModel): Run {
  const output = runTool("ifc-python", model, (file) => ["-c", OPEN, file]).toString();
  return { milliseconds: Number.parseFloat(output), ...(HAS_PEAK_MEMORY && { peak: peakIn(output) }) };
}

/** A new server each time, so that nothing is compiled or cached from the run before. */
export async function importIntoServer({ bytes }: BenchModel, withPeak: boolean): Promise<Run> {
  const server = await Server.start();
  try {
    const start = performance.now();
    await server.ask("PUT", "bench", bytes);
    const { entities } = await server.ask<EntityPage>("GET", "bench/entities?type=IfcProject&limit=1");
    const ops = [{ op: "set", id: entities[0].key, attribute: "Name", value: "Imported" }];
    await server.ask("POST", "bench/commits", JSON.stringify({ ops }));
    const milliseconds = performance.now() - start;
    if (!withPeak) return { milliseconds };
    await server.ask("GET", "bench/findings/groups");
    await once((await server.call("GET", "bench/export")).resume(), "end");
    return { milliseconds, peak: server.peakMemory() };
  } finally {
    await server.stop();
  }
}
