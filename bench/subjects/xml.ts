import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { basename } from "node:path";
import { fileURLToPath } from "node:url";
import { largest } from "../peer-tools.ts";
import type { Subject } from "../subject.ts";
import { inTurns, timed } from "../timing.ts";
import { openModel, startWebIfc } from "../web-ifc.ts";

const near = (path: string): string => fileURLToPath(new URL(path, import.meta.url));
const FILE = process.env.IFCSYNC_BENCH_XML ?? near("../../../shared/data/models/large/usecase5-ifc4-xml.ifczip");

interface Import {
  readonly milliseconds: number;
  readonly before: number;
  readonly peak: number;
}

export const xml: Subject = {
  name: "xml",
  title: "Importing ifcXML",
  async *run(models, runs) {
    if (!existsSync(FILE)) throw new Error("This subject needs an ifcXML file. Name one in IFCSYNC_BENCH_XML.");
    const api = await startWebIfc();
    const model = largest(models);
    const imports: Import[] = [];
    const [ours, theirs] = await inTurns(runs, [
      () => {
        const output = execFileSync(process.execPath, [...process.execArgv, near("../xml-import.ts"), FILE]);
        const measured: Import = JSON.parse(output.toString());
        imports.push(measured);
        return measured.milliseconds;
      },
      () => {
        const [milliseconds, handle] = timed(() => openModel(api, model.bytes));
        api.CloseModel(handle);
        return milliseconds;
      },
    ]);
    yield {
      measure: basename(FILE),
      subject: { label: "ifcsync", figures: ours },
      peer: { label: `web-ifc OpenModel, ${model.name}`, figures: theirs },
    };
    const counted = imports.slice(1);
    yield {
      measure: "Resident memory",
      unit: "MB",
      subject: { label: "peak", figures: counted.map(({ peak }) => peak) },
      peer: { label: "before the import", figures: counted.map(({ before }) => before) },
    };
  },
};
