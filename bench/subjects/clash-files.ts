import { spawnSync } from "node:child_process";
import { mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { unpack } from "#formats";
import { findTool } from "../peer-tools.ts";
import { COMMAND } from "../server.ts";
import type { Subject } from "../subject.ts";
import { inTurns, PATIENCE_MS, timed } from "../timing.ts";

const RESTAURANT = "large/restaurant-revit2012-ifc2x3.ifc.gz";
const PAIRS = [
  {
    name: "Duplex against its electrical model",
    files: ["architecture/duplex-revit2011-ifc2x3.ifc.gz", "mep/duplex-electrical-revit2013-ifc2x3.ifc.gz"],
    sides: ["--a", "IfcElement", "--b", "IfcElement"],
  },
  {
    name: "The restaurant's frame against its walls and slabs",
    files: [RESTAURANT],
    sides: ["--a", "IfcMember,IfcBeam,IfcColumn", "--b", "IfcWall,IfcSlab"],
  },
];

/** ifc-clash meshes on one thread, so both get one core. */
function onOneCore(command: readonly string[], exitCodes: readonly number[]): [milliseconds: number, output: string] {
  const [time, { status, stdout, stderr, error }] = timed(() =>
    spawnSync("taskset", ["-c", "0", ...command], { encoding: "utf8", maxBuffer: 2 ** 30, timeout: PATIENCE_MS }),
  );
  if (status === null || !exitCodes.includes(status))
    throw new Error(`${command.join(" ")} failed: ${error ?? stderr}`);
  return [time, stdout];
}

async function unpacked(name: string, folder: string): Promise<string> {
  const file = join(folder, basename(name, ".gz"));
  const packed = await readFile(new URL(`../../../shared/data/models/${name}`, import.meta.url));
  await writeFile(file, await unpack(packed, { maxBytes: 2 ** 31 }));
  return file;
}

export const clashFiles: Subject = {
  name: "clash-files",
  title: "From files to their clashes",
  async *run(_, runs) {
    const tool = findTool("ifc-clash");
    const folder = await mkdtemp(join(tmpdir(), "ifcsync-bench-"));
    try {
      for (const { name, files, sides } of PAIRS) {
        const paths = await Promise.all(files.map((file) => unpacked(file, folder)));
        const found = { own: 0, peer: 0 };
        const [own, peer] = await inTurns(runs, [
          () => {
            const [time, output] = onOneCore(
              [process.execPath, COMMAND, "clash", ...paths, ...sides, "--threads", "1", "--json"],
              [0, 1],
            );
            found.own = JSON.parse(output).clashes.length;
            return time;
          },
          () => {
            const [time, output] = onOneCore([tool, paths[0], paths[1] ?? paths[0], ...sides], [0]);
            found.peer = output.split("\n").filter(Boolean).length;
            return time;
          },
        ]);
        yield {
          measure: name,
          subject: { label: `ifcsync clash, ${found.own} pairs`, figures: own },
          peer: { label: `ifc-clash, ${found.peer} pairs`, figures: peer },
        };
      }
    } finally {
      await rm(folder, { recursive: true });
    }
  },
};
