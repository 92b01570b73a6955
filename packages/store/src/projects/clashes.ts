import { z } from "zod";
import { say } from "#messages/projects";
import { type ClashEvent, didYouMean, problemError } from "#protocol";
import { nameKey } from "../catalog/names.ts";
import type { Projection, RecordOf } from "../chain/projection.ts";
import {
  CLASH_KINDS,
  type ClashChange,
  type ClashDefinition,
  clashDefinition,
  pairKey,
  type RecordedClash,
  recordedClash,
  type StoredClash,
} from "./clash-record.ts";
import type { ProjectRecord } from "./project-record.ts";

const state = z.array(
  z.object({
    name: z.string(),
    definition: clashDefinition,
    revisions: z.record(z.string(), z.int()).optional(),
    modelNames: z.record(z.string(), z.string()),
    clashes: z.array(recordedClash),
  }),
);
type State = z.infer<typeof state>;

/** A test, with every clash that it has ever found. */
export class RecordedTest {
  /** By model id: what the recorded set reflects. Absent until the definition has been run. */
  revisions?: Readonly<Record<string, number>>;
  /** By id, as they were last recorded. */
  modelNames: Readonly<Record<string, string>> = {};
  /** Counts the records about it that this process has applied. */
  records = 0;
  readonly byId = new Map<string, RecordedClash>();
  readonly byPair = new Map<string, RecordedClash>();
  readonly standing = new Set<RecordedClash>();

  constructor(
    public name: string,
    public definition: ClashDefinition,
  ) {}

  add(entry: RecordedClash): void {
    const { id, a, b } = entry.clash;
    this.byId.set(id, entry);
    if (entry.standing || !this.byPair.has(pairKey(a, b))) this.byPair.set(pairKey(a, b), entry);
    if (entry.standing) this.standing.add(entry);
  }

  /** `event` is absent where only its keys change. */
  note(clash: StoredClash, event?: ClashEvent, pose?: string): void {
    const entry = this.byId.get(clash.id) ?? { clash, standing: true, history: [] };
    const former = pairKey(entry.clash.a, entry.clash.b);
    if (this.byPair.get(former) === entry) this.byPair.delete(former);
    this.standing.delete(entry);
    entry.clash = clash;
    if (event) {
      entry.history.push(event);
      entry.standing = event.kind !== "ended";
      entry.pose = pose;
    }
    this.add(entry);
  }
}

export class Clashes implements Projection<RecordOf<ProjectRecord, typeof CLASH_KINDS>, State> {
  readonly kinds = CLASH_KINDS;
  readonly version = 1;
  readonly schema = state;
  private readonly byName = new Map<string, RecordedTest>();

  find(name: string): RecordedTest | undefined {
    return this.byName.get(nameKey(name));
  }

  require(name: string): RecordedTest {
    const found = this.find(name);
    if (found) return found;
    const names = this.list().map((each) => each.name);
    const detail = say("noClashTest", { name: JSON.stringify(name), Hint: didYouMean(name, names) });
    throw problemError("not-found", detail);
  }

  requireClash(id: string): { test: RecordedTest; entry: RecordedClash } {
    for (const test of this.byName.values()) {
      const entry = test.byId.get(id);
      if (entry) return { test, entry };
    }
    throw problemError("not-found", say("noClash", { id: JSON.stringify(id) }));
  }

  /** By name, in code unit order. */
  list(): RecordedTest[] {
    return [...this.byName.values()].sort((a, b) => (a.name < b.name ? -1 : 1));
  }

  apply(record: RecordOf<ProjectRecord, typeof CLASH_KINDS>): void {
    if (record.kind === "clash-test-set") this.define(record.name, record.definition);
    else if (record.kind === "clash-test-removed") this.byName.delete(nameKey(record.name));
    else {
      // A recovery may have cut the record that set it.
      const test = this.find(record.test);
      if (!test) return;
      test.records++;
      test.modelNames = record.modelNames;
      const { time, by: user } = record;
      if (record.kind === "clashes-changed") applyChange(test, record, time);
      else if (record.kind === "clash-reopened") test.note(record.clash, { kind: "reopened", time, user });
      else test.note(record.clash, { kind: "accepted", time, user, reason: record.reason }, record.pose);
    }
  }

  snapshot(): State {
    return this.list().map(({ name, definition, revisions, modelNames, byId }) => ({
      name,
      definition,
      revisions,
      modelNames,
      clashes: [...byId.values()],
    }));
  }

  restore(tests: State): void {
    for (const { name, definition, revisions, modelNames, clashes } of tests) {
      const test = this.define(name, definition);
      test.revisions = revisions;
      test.modelNames = modelNames;
      for (const entry of clashes) test.add(entry);
    }
  }

  /** A test that is set again keeps its clashes, until a run ends those that it no longer finds. */
  private define(name: string, definition: ClashDefinition): RecordedTest {
    const test = this.find(name) ?? new RecordedTest(name, definition);
    test.name = name;
    if (JSON.stringify(test.definition) !== JSON.stringify(definition)) {
      test.definition = definition;
      test.revisions = undefined;
    }
    this.byName.set(nameKey(name), test);
    return test;
  }
}

function applyChange(test: RecordedTest, change: ClashChange, time: string): void {
  test.revisions = change.revisions;
  for (const clash of change.rekeyed) test.note(clash);
  for (const kind of ["ended", "reopened", "found"] as const) {
    for (const clash of change[kind]) test.note(clash, { kind, time, ...change.cause });
  }
}
