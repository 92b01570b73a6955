import { spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { mkdtemp, rm } from "node:fs/promises";
import { type IncomingMessage, request } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import { HAS_PEAK_MEMORY, peakIn, peakMemory } from "../peak-memory.ts";
import { bothSizes, runTool } from "../peer-tools.ts";
import type { BenchModel, Subject } from "../subject.ts";

const COMMAND = fileURLToPath(new URL("../../bin/ifcsync.js", import.meta.url));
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
async function importIntoServer({ bytes }: BenchModel, withPeak: boolean): Promise<Run> {
  const folder = await mkdtemp(join(tmpdir(), "ifcsync-bench-"));
  const token = randomBytes(24).toString("hex");
  const server = spawn(process.execPath, [COMMAND, "serve", "--data", folder, "--port", "0"], {
    env: { IFCSYNC_TOKEN: token },
    stdio: ["ignore", "pipe", "inherit"],
  });
  const ended = once(server, "close");
  try {
    const address = await addressIn(createInterface(server.stdout));
    const send = async (method: string, path: string, body?: Uint8Array | string): Promise<IncomingMessage> => {
      const sent = request(`${address}/v1/models/bench${path}`, {
        method,
        headers: { authorization: `Bearer ${token}` },
        agent: false,
      });
      const response: IncomingMessage = (await once(sent.end(body), "response"))[0];
      if ((response.statusCode ?? 500) < 300) return response;
      throw new Error(`${method} ${path} was refused: ${await text(response)}`);
    };
    const start = performance.now();
    await text(await send("PUT", "", bytes));
    const { entities } = JSON.parse(await text(await send("GET", "/entities?type=IfcProject&limit=1")));
    const ops = [{ op: "set", id: entities[0].globalId, attribute: "Name", value: "Imported" }];
    await text(await send("POST", "/commits", JSON.stringify({ ops })));
    const milliseconds = performance.now() - start;
    if (!withPeak || server.pid === undefined) return { milliseconds };
    await text(await send("GET", "/findings/groups"));
    await once((await send("GET", "/export")).resume(), "end");
    return { milliseconds, peak: peakMemory(server.pid) };
  } finally {
    server.kill("SIGKILL");
    await ended;
    await rm(folder, { recursive: true });
  }
}

async function addressIn(lines: AsyncIterable<string>): Promise<string> {
  for await (const line of lines) if (line.startsWith("Address:")) return line.slice("Address:".length).trim();
  throw new Error("The server ended before it listened.");
}
