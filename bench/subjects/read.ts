import { readStep } from "#formats";
import { ModelState } from "#model";
import { bothSizes } from "../peer-tools.ts";
import type { Subject } from "../subject.ts";
import { inTurns, timed } from "../timing.ts";
import { openModel, startWebIfc } from "../web-ifc.ts";

export const read: Subject = {
  name: "read",
  title: "Reading and indexing",
  async *run(models, runs) {
    const api = await startWebIfc();
    for (const { name, bytes } of new Set([...models, ...bothSizes(models)])) {
      const [ours, theirs] = await inTurns(runs, [
        // The look-up makes the model build its index of GlobalIds, should it have put that off.
        () => timed(() => ModelState.open(readStep(bytes)).graph.withGlobalId("0".repeat(22)))[0],
        () => {
          const [milliseconds, handle] = timed(() => openModel(api, bytes));
          api.CloseModel(handle);
          return milliseconds;
        },
      ]);
      yield {
        measure: name,
        subject: { label: "ifcsync", figures: ours },
        peer: { label: "web-ifc OpenModel", figures: theirs },
      };
    }
  },
};
