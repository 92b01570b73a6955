import { randomBytes } from "node:crypto";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type Log, openLevelLog } from "#log";
import { type Author, decide, type Graph, type Transition } from "#model";
import type { FindingsDelta, Grant, Op } from "#protocol";
import { type LiveModel, Store } from "#store";
import { checkCommit, rulebookOf } from "#validation";
import type { BenchModel } from "./subject.ts";
import { timed } from "./timing.ts";

export const KINDS = ["set", "setProperty", "move", "contain", "create", "delete"] as const;
export type Kind = (typeof KINDS)[number];

const AUTHOR: Author = { user: "editor-a", application: "ifcsync-bench" };
/** A prime, so that steps of this length visit every element before any comes again. */
const STRIDE = 7919;

/** A model in a store of its own, and a repeatable series of commits to it, one op in each. */
export class Workload {
  private readonly elements: string[];
  private readonly storeys: string[];
  private created = "";
  private step = 0;
  private author = AUTHOR;

  private constructor(
    readonly store: Store,
    readonly model: LiveModel,
    readonly close: () => Promise<void>,
  ) {
    const { graph } = model.state;
    this.storeys = globalIds(graph, "IfcBuildingStorey");
    this.elements = globalIds(graph, "IfcElement").filter((key) => model.state.entity(key)?.container);
  }

  /** On Level, unless `openLog` gives another log. */
  static async open(
    { name, bytes }: BenchModel,
    openLog: (folder: string) => Promise<Log> = openLevelLog,
  ): Promise<Workload> {
    const folder = await mkdtemp(join(tmpdir(), "ifcsync-bench-"));
    const log = await openLog(folder);
    const store = await Store.open(log);
    const close = async (): Promise<void> => {
      await store.close();
      await log.close();
      await rm(folder, { recursive: true });
    };
    try {
      await store.importModel({ name: "bench", project: "bench", bytes, author: AUTHOR });
      const workload = new Workload(store, await store.model("bench"), close);
      if (workload.elements.length > 0 && workload.storeys.length > 0) return workload;
      throw new Error(`${name} has no elements in storeys to edit.`);
    } catch (error) {
      await close();
      throw error;
    }
  }

  /** Its commits are those of an editor with these grants. */
  static async openAsMember(model: BenchModel, write: Grant[]): Promise<Workload> {
    const workload = await Workload.open(model);
    const member = { user: AUTHOR.user, role: "editor", write } as const;
    await workload.store.catalog.record(AUTHOR.user, () => ({ kind: "member-set", project: "bench", member }));
    workload.author = { ...AUTHOR, asMember: true };
    return workload;
  }

  /** Lands the next commit. A refusal throws, so that it cannot pass for a quick commit. */
  async commit(): Promise<{ kind: Kind; milliseconds: number }> {
    const kind = KINDS[this.step % KINDS.length];
    const ops = [this.op(kind)];
    this.step++;
    const start = performance.now();
    await this.model.commit({ ops }, this.author);
    return { kind, milliseconds: performance.now() - start };
  }

  /** The milliseconds that checking the next commit takes, with the model's rules. It lands nothing. */
  timeNextCheck(): number {
    const { state } = this.model;
    let milliseconds = 0;
    const check = (transition: Transition): FindingsDelta => {
      const [time, findings] = timed(() => checkCommit(transition, rulebookOf(state).checks));
      milliseconds = time;
      return findings;
    };
    const ops = [this.op(KINDS[this.step % KINDS.length])];
    decide(state, { ops }, { author: AUTHOR, time: new Date(), random: randomBytes, check });
    return milliseconds;
  }

  /** Renames, by `writers` who each wait for their answer. Resolves with the time that all of them took. */
  async renameAtOnce(writers: number, each: number): Promise<number> {
    const start = performance.now();
    const write = async (): Promise<void> => {
      for (let count = 0; count < each; count++) {
        const ops = [this.op("set")];
        this.step++;
        await this.model.commit({ ops }, AUTHOR);
      }
    };
    await Promise.all(Array.from({ length: writers }, write));
    return performance.now() - start;
  }

  private op(op: Kind): Op {
    const { step, storeys } = this;
    const id = this.elements[(step * STRIDE) % this.elements.length];
    const round = Math.floor(step / KINDS.length);
    switch (op) {
      case "set":
        return { op, id, attribute: "Name", value: `Element ${step}` };
      case "setProperty":
        return { op, id, ...this.property(id), value: `Value ${step}` };
      case "move":
        return { op, id, by: [0.5, 0, 0] };
      case "contain": {
        const current = this.model.state.entity(id)?.container;
        const others = storeys.filter((storey) => storey !== current);
        return { op, id, container: others[round % others.length] ?? storeys[0] };
      }
      case "create": {
        this.created = `0bench${String(step).padStart(16, "0")}`;
        const container = storeys[round % storeys.length];
        return { op, type: "IfcWall", globalId: this.created, attributes: { Name: `Wall ${step}` }, container };
      }
      case "delete":
        return { op, id: this.created };
    }
  }

  /** A text property that the element has, or else a new one. */
  private property(id: string): { pset: string; name: string } {
    for (const set of this.model.state.entity(id)?.propertySets ?? []) {
      const text = set.properties.find(({ valueType }) => valueType === "IfcLabel" || valueType === "IfcText");
      const single = text && set.properties.filter(({ name }) => name === text.name).length === 1;
      if (single && set.origin === "occurrence") return { pset: set.globalId ?? set.name, name: text.name };
    }
    return { pset: "Review", name: "Status" };
  }
}

export function globalIds(graph: Graph, className: string): string[] {
  const ifcClass = graph.schema.findClass(className);
  const values = Array.from(ifcClass ? graph.idsOf(ifcClass) : [], (id) => graph.attribute(id, 0));
  return values.filter((value) => typeof value === "string").filter((key) => graph.withGlobalId(key).length === 1);
}
