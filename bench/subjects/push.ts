import { randomBytes } from "node:crypto";
import { withOrigin } from "#formats";
import { decide, ModelState } from "#model";
import { pushFile } from "#store";
import { runTool, timeIfcOpenShell } from "../peer-tools.ts";
import type { Subject } from "../subject.ts";
import { inTurns } from "../timing.ts";
import { globalIds, Workload } from "../workload.ts";

const AUTHOR = { user: "editor-b", application: "ifcsync-bench" };
const OPEN_TWICE = ["first = ifcopenshell.open(path)", "second = ifcopenshell.open(path)"];
const RESAVE = "import sys, ifcopenshell; sys.stdout.write(ifcopenshell.open(sys.argv[1]).to_string())";

export const push: Subject = {
  name: "push",
  title: "Push a file with one change",
  async *run(models, runs) {
    for (const model of models) {
      for (const resaved of [false, true]) {
        const workload = await Workload.open(model);
        try {
          const [ours, theirs] = await inTurns(runs, [
            () => {
              const edited = { ...model, bytes: editedExport(workload) };
              return timePush(
                workload,
                resaved ? runTool("ifc-python", edited, (file) => ["-c", RESAVE, file]) : edited.bytes,
              );
            },
            () => timeIfcOpenShell(model, OPEN_TWICE),
          ]);
          yield {
            measure: `${model.name}, ${resaved ? "saved again by IfcOpenShell" : "edited in place"}`,
            subject: { label: "ifcsync", figures: ours },
            peer: { label: "IfcOpenShell opens it twice", figures: theirs },
          };
        } finally {
          await workload.close();
        }
      }
    }
  },
};

/** The newest revision, with one element renamed. */
function editedExport({ model: { id, state } }: Workload): Uint8Array {
  const copy = ModelState.restore(state.file, state.snapshot());
  const [key] = globalIds(copy.graph, "IfcElement");
  const ops = [{ op: "set" as const, id: key, attribute: "Name", value: `Pushed after ${state.revision}` }];
  const context = { author: AUTHOR, time: new Date(), random: randomBytes, check: () => ({ added: [], fixed: [] }) };
  copy.apply(decide(copy, { ops }, context).result);
  return Buffer.concat(withOrigin(state.file, copy.export(), { model: id, revision: state.revision }));
}

async function timePush({ store, model }: Workload, bytes: Uint8Array): Promise<number> {
  const start = performance.now();
  const { changes } = await pushFile(store, model, { bytes, author: AUTHOR });
  const milliseconds = performance.now() - start;
  if (changes.length !== 1) throw new Error(`The push made ${changes.length} changes, and not one.`);
  return milliseconds;
}
