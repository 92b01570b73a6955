import type { Subject } from "../subject.ts";
import { inTurns, timed } from "../timing.ts";
import { openModel, startWebIfc } from "../web-ifc.ts";
import { Workload } from "../workload.ts";

const COMMITS = 1000;

export const exporting: Subject = {
  name: "export",
  title: `Export to one buffer after ${COMMITS} commits`,
  async *run(models, runs) {
    const api = await startWebIfc();
    for (const model of models) {
      const workload = await Workload.open(model);
      try {
        for (let count = 0; count < COMMITS; count++) await workload.commit();
        const exported = (): Buffer => Buffer.concat(workload.model.state.export());
        const handle = openModel(api, exported());
        const [ours, theirs] = await inTurns(runs, [
          async () => {
            // A new revision each time, so that no export can be a copy of the one before.
            await workload.commit();
            return timed(exported)[0];
          },
          () => timed(() => api.SaveModel(handle))[0],
        ]);
        api.CloseModel(handle);
        yield {
          measure: model.name,
          subject: { label: "ifcsync", figures: ours },
          peer: { label: "web-ifc SaveModel", figures: theirs },
        };
      } finally {
        await workload.close();
      }
    }
  },
};
