import { type ClashList, project } from "#client";
import type { EntityPage } from "#model";
import type { Commit, LogContext, Op } from "#protocol";
import { bothSizes } from "../peer-tools.ts";
import { Server } from "../server.ts";
import type { BenchModel, Sample, Subject } from "../subject.ts";
import { median } from "../timing.ts";

const MOVES_PER_RUN = 20;
const MOVE_METRES = 0.3;
const METRES_BETWEEN_SITES = 500;
const TEST = { a: { where: "IfcMember, IfcBeam, IfcColumn" }, b: { where: "IfcWall, IfcSlab" } };

export const clashMoves: Subject = {
  name: "clash-moves",
  title: "From a move to current clashes",
  async *run(models, runs) {
    const samples: Sample[] = [];
    for (const model of bothSizes(models)) {
      const server = await Server.start();
      try {
        samples.push(await moving(server, model, runs));
      } finally {
        await server.stop();
      }
    }
    yield {
      measure: "From the acknowledgement to the whole list",
      subject: samples[1] ?? samples[0],
      peer: samples[0],
    };
  },
};

async function moving(server: Server, model: BenchModel, runs: number): Promise<Sample> {
  const site = project({ server: server.url, token: server.token, project: "bench" });
  const commit = (ops: Op[]): Promise<Commit> => server.ask("POST", "bench/commits", JSON.stringify({ ops }));
  await server.ask("PUT", "bench?project=bench", model.bytes);
  const metres = (await server.ask<LogContext>("GET", "bench/log-context")).lengthUnits.at(-1)?.metres ?? 1;

  // The copies in a grown model stand in one place, where each would clash with all the others.
  const { entities } = await server.ask<EntityPage>("GET", "bench/entities?type=IfcSite");
  const apart = entities
    .slice(1)
    .map(({ key }, at): Op => ({ op: "move", id: key, by: [((at + 1) * METRES_BETWEEN_SITES) / metres, 0, 0] }));
  if (apart.length > 0) await commit(apart);

  async function current(revision = 0): Promise<ClashList> {
    for (;;) {
      const list = await site.clashes("frame", { wait: true });
      if (list.current && list.revisions.bench >= revision) return list;
    }
  }
  await site.setClashTest("frame", TEST);
  const { clashes } = await current();
  if (clashes.length === 0) throw new Error(`${model.name} has no member, beam or column in a wall or slab.`);

  const figures: number[] = [];
  let changed = 0;
  for (let run = 0; run <= runs; run++) {
    const times: number[] = [];
    for (let move = 0; move < MOVES_PER_RUN; move++) {
      // Each element goes away and comes back, so that clashes end and are found again.
      const { key } = clashes[((run * MOVES_PER_RUN + move) >> 1) % clashes.length].a;
      const by = (move % 2 === 0 ? MOVE_METRES : -MOVE_METRES) / metres;
      const { revision } = await commit([{ op: "move", id: key, by: [by, by, by] }]);
      const start = performance.now();
      const list = await current(revision);
      times.push(performance.now() - start);
      if (list.clashes.length !== clashes.length) changed++;
    }
    if (run > 0) figures.push(median(times));
  }
  if (changed === 0) throw new Error("No move changed the number of clashes.");
  return { label: `${model.name}, ${clashes.length} clashes`, figures };
}
