import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type Log, openLevelLog } from "#log";
import type { Op } from "#protocol";
import { blameEntity, exportRevision, type LiveModel, LogSearch, Store } from "#store";
import type { BenchModel, Subject } from "../subject.ts";
import { inTurns } from "../timing.ts";
import { globalIds } from "../workload.ts";

const LONG = Number(process.env.IFCSYNC_BENCH_COMMITS ?? 100_000);
/** The commits that touch the entity asked about, spread evenly over either log. */
const OWN_COMMITS = 20;
const IN_FLIGHT = 50;
const REPEATS = 20;

/** Each gives the milliseconds that it took on one log. */
const MEASURES: Record<string, (site: LongLog) => Promise<number>> = {
  blame: (site) => repeated(() => blameEntity(site.model, site.watched)),
  "an entity's log": (site) =>
    repeated(async () => {
      let count = 0;
      for await (const _ of new LogSearch(site.model, { entity: site.watched }).commits(1000, false)) count++;
      if (count !== OWN_COMMITS) throw new Error(`The entity's log has ${count} commits, not ${OWN_COMMITS}.`);
    }),
  restart: (site) => site.restart(),
};

/** On the longer log: of past revisions, or of the newest. */
const EXPORTS: Record<string, (site: LongLog, newest: boolean) => Promise<number>> = {
  export(site, newest) {
    let count = 0;
    return repeated(() => site.export(newest ? 1 : ++count / (REPEATS + 1)));
  },
  async "first export after a restart"(site, newest) {
    await site.restart();
    const start = performance.now();
    await site.export(newest ? 1 : 0.5);
    return performance.now() - start;
  },
};

export const history: Subject = {
  name: "history",
  title: "A long log, against one a tenth as long",
  async *run(models, runs) {
    const [smallest] = models.toSorted((a, b) => a.bytes.length - b.bytes.length);
    const sites = [new LongLog(LONG), new LongLog(Math.floor(LONG / 10))];
    try {
      for (const site of sites) await site.fill(smallest);
      for (const [measure, take] of Object.entries(MEASURES)) {
        const times = await inTurns(
          runs,
          sites.map((site) => () => take(site)),
        );
        const [subject, peer] = sites.map((site, at) => ({ label: `${site.commits} commits`, figures: times[at] }));
        yield { measure, subject, peer };
      }
      for (const [measure, take] of Object.entries(EXPORTS)) {
        const [site] = sites;
        const [past, newest] = await inTurns(runs, [() => take(site, false), () => take(site, true)]);
        yield {
          measure,
          subject: { label: "a past revision", figures: past },
          peer: { label: "the newest", figures: newest },
        };
      }
    } finally {
      for (const site of sites) await site.remove();
    }
  },
};

async function repeated(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  for (let count = 0; count < REPEATS; count++) await work();
  return (performance.now() - start) / REPEATS;
}

/** A model on Level, with so many commits: renames, properties and moves by five users, over all its elements. */
class LongLog {
  model!: LiveModel;
  watched = "";
  private folder = "";
  private log?: Log;
  private store?: Store;

  constructor(readonly commits: number) {}

  async fill({ bytes }: BenchModel): Promise<void> {
    this.folder = await mkdtemp(join(tmpdir(), "ifcsync-bench-"));
    const store = await this.open();
    const author = (step: number) => ({ user: `editor-${step % 5}`, application: "ifcsync-bench" });
    await store.importModel({ name: "bench", bytes, author: author(0) });
    this.model = await store.model("bench");
    const { state } = this.model;
    const [watched, ...others] = globalIds(state.graph, "IfcElement").filter((key) => state.entity(key)?.container);
    if (others.length === 0) throw new Error("The model has too few elements in storeys to edit.");
    this.watched = watched;
    const gap = Math.floor(this.commits / OWN_COMMITS);
    const opAt = (step: number): Op => {
      const own = step % gap === 0 && step < gap * OWN_COMMITS;
      const id = own ? watched : others[Math.floor(step / 3) % others.length];
      const kind = (own ? step / gap : step) % 3;
      if (kind === 0) return { op: "set", id, attribute: "Name", value: `Element ${step}` };
      if (kind === 1) return { op: "setProperty", id, pset: "Review", name: "Status", value: `Value ${step}` };
      return { op: "move", id, by: [0.5, 0, 0] };
    };
    for (let first = 0; first < this.commits; first += IN_FLIGHT) {
      const steps = Array.from({ length: Math.min(IN_FLIGHT, this.commits - first) }, (_, at) => first + at);
      await Promise.all(steps.map((step) => this.model.commit({ ops: [opAt(step)] }, author(step))));
      // As often as the materializer would.
      if (state.revision - this.model.snapshot.revision >= Math.max(1000, this.model.snapshot.bytes / 4096)) {
        await this.model.writeSnapshot();
      }
    }
    await this.model.writeSnapshot();
    // So that neither log is read from Level's write buffer alone.
    await this.restart();
  }

  /** From a closed folder to the first answer that needs the index. */
  async restart(): Promise<number> {
    await this.close();
    const start = performance.now();
    this.model = await (await this.open()).model("bench");
    await blameEntity(this.model, this.watched);
    return performance.now() - start;
  }

  /** The revision that lies this share of the way through the log, into one buffer. */
  async export(share: number): Promise<Buffer> {
    const revision = Math.ceil(share * this.model.state.revision);
    return Buffer.concat(await exportRevision(this.model, { revision }));
  }

  async remove(): Promise<void> {
    await this.close();
    if (this.folder) await rm(this.folder, { recursive: true });
  }

  private async open(): Promise<Store> {
    this.log = await openLevelLog(this.folder);
    this.store = await Store.open(this.log);
    return this.store;
  }

  private async close(): Promise<void> {
    await this.store?.close();
    await this.log?.close();
  }
}
