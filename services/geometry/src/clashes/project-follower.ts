import type { PlacedChange } from "#model";
import { type ClashCause, type ModelEntry, nameKey, type ProjectState, type RecordedTest } from "#store";
import type { Engine } from "../engine.ts";
import { modelNamesOf } from "./describe.ts";
import type { Rekeying } from "./differences.ts";
import { FollowedModel, isSame } from "./followed-model.ts";
import { type Revisions, TestRun } from "./test-run.ts";
import { covers } from "./tested-element.ts";

/** In `by` of the records that no person makes. */
const SERVER = "ifcsync";
const NO_CAUSE: ClashCause = { user: null };

/**
 * Takes a project's clash tests through every commit of its models, in the order of their times, and records each change
 * in their clashes. Its calls must not overlap, and after one has thrown it is of no use.
 */
export class ProjectFollower {
  readonly models = new Map<string, FollowedModel>();
  readonly runs = new Map<RecordedTest, TestRun>();
  /** The models and their offsets, as they were last taken in. */
  private layout = "";
  private offsets = new Map<string, unknown>();
  private isReplaying = true;

  constructor(
    private readonly engine: Engine,
    private readonly project: string,
  ) {}

  get revisions(): Revisions {
    return Object.fromEntries([...this.models.keys()].sort().map((id) => [id, this.models.get(id)?.revision ?? 0]));
  }

  private get inputs(): string {
    return JSON.stringify([this.layout, this.revisions]);
  }

  /** A test that failed is run again only when it is asked for, since that costs all of its elements. */
  hasFailureToRetry(name: string): boolean {
    const run = [...this.runs.values()].find(({ recorded }) => nameKey(recorded.name) === nameKey(name));
    return run?.failure !== undefined && run.failedOn !== this.inputs;
  }

  /** Takes in all that was acknowledged before the call. `retry` names a test to run again if it has failed. */
  async catchUp(retry?: string): Promise<void> {
    if (retry !== undefined && this.hasFailureToRetry(retry)) {
      this.setRuns([...this.runs.values()].filter(({ recorded }) => nameKey(recorded.name) !== nameKey(retry)));
    }
    const { catalog, projects } = this.engine;
    let state: ProjectState;
    do {
      await catalog.refresh();
      state = await projects.read(this.project);
      await this.record(await this.arrange(state));
      await this.followCommits(state);
      if (!this.isReplaying) continue;
      this.isReplaying = false;
      await this.record(NO_CAUSE);
    } while (this.isOutdated(state));
  }

  /** Whether a model, an offset or a test has changed since they were taken in. */
  isOutdated(state: ProjectState): boolean {
    const tests = state.clashes.list();
    const isRun = (test: RecordedTest): boolean => this.runs.get(test)?.definition === test.definition;
    return this.layout !== this.layoutOf(state) || tests.length !== this.runs.size || !tests.every(isRun);
  }

  private entriesOf(state: ProjectState): ModelEntry[] {
    const sides = state.clashes.list().flatMap(({ definition: { a, b } }) => [a, b]);
    // A model that no test covers may still hold the georeference that places the others.
    const isNeeded = (entry: ModelEntry): boolean => !entry.archived || sides.some((side) => covers(side, entry));
    return sides.length > 0 ? this.engine.catalog.modelsOf(this.project).filter(isNeeded) : [];
  }

  private layoutOf(state: ProjectState): string {
    return JSON.stringify(this.entriesOf(state).map(({ id, archived }) => [id, archived, state.offsets.find(id)]));
  }

  /** Takes in the project's models, offsets and tests. */
  private async arrange(state: ProjectState): Promise<ClashCause> {
    if (!this.isOutdated(state)) return NO_CAUSE;
    const [entries, tests] = [this.entriesOf(state), state.clashes.list()];
    this.layout = this.layoutOf(state);
    const offsets = new Map(entries.map(({ id }) => [id, state.offsets.find(id)]));
    const shifted = [...offsets.keys()].filter(
      (id) => this.offsets.has(id) && !isSame(offsets.get(id), this.offsets.get(id)),
    );
    this.offsets = offsets;

    const kept = [...this.runs.values()].filter(
      ({ recorded, definition }) => tests.includes(recorded) && recorded.definition === definition,
    );
    const started = tests.filter((test) => !kept.some((run) => run.recorded === test)).map((test) => new TestRun(test));
    for (const [id, model] of this.models) {
      const entry = entries.find((each) => each.id === id);
      const [all, none] = [[...model.located.values()], { model: id, changed: [], removed: [] }];
      if (entry?.archived === model.archived) continue;
      const changes = entry ? { ...none, changed: all } : { ...none, removed: all.map(({ key }) => key) };
      for (const run of kept) await run.update(changes, entry?.archived ?? false);
      if (!entry) this.models.delete(id);
    }
    const runs = [...kept, ...started];
    const sides = runs.flatMap(({ definition: { a, b } }) => [a, b]);
    for (const entry of entries) {
      const model = this.models.get(entry.id) ?? (await this.open(entry.id, runs));
      this.models.set(entry.id, model);
      model.archived = entry.archived;
      await model.setQueries(
        [...new Set(sides.filter((side) => covers(side, entry)).map(({ where }) => where))].sort(),
      );
    }
    this.setRuns(kept);
    await this.updateFrames();
    await this.update();
    for (const run of started) {
      for (const { id, located, archived } of this.models.values()) {
        await run.update({ model: id, changed: [...located.values()], removed: [] }, archived);
      }
    }
    this.setRuns(runs);
    const test = tests.find(({ revisions }) => revisions);
    const arrived = test?.revisions ? this.joinedOrLeft(test.revisions) : [];
    // Changes that are taken in together share one record, and naming either could blame the wrong person.
    if (shifted.length + arrived.length !== 1) return NO_CAUSE;
    return test && arrived.length > 0 ? this.arrivalOf(arrived[0], test) : this.shiftOf(shifted[0]);
  }

  private setRuns(runs: readonly TestRun[]): void {
    this.runs.clear();
    for (const run of runs) this.runs.set(run.recorded, run);
  }

  /** At the revision where the records stop, so that the commits since then are each held to account. */
  private async open(id: string, runs: readonly TestRun[]): Promise<FollowedModel> {
    const recorded = runs.map((run) => ({ run, revisions: run.recorded.revisions }));
    const handle = this.engine.handle(id);
    const newest = await handle.call("revision");
    for (const { run, revisions } of recorded) if ((revisions?.[id] ?? 0) > newest) run.lostRevisions = revisions;
    const starts = this.isReplaying ? recorded.flatMap(({ revisions }) => revisions?.[id] ?? []) : [];
    return new FollowedModel(id, await this.engine.bodies(id, { at: Math.min(newest, ...starts) }));
  }

  private async shiftOf(model: string): Promise<ClashCause> {
    const journalItems = await this.engine.projects.journal.ofProject(this.project);
    return { user: journalItems.findLast(({ item }) => item.kind === "offset.set")?.item.user ?? null, model };
  }

  private joinedOrLeft(since: Revisions): string[] {
    return [...this.models.keys(), ...Object.keys(since)].filter((id) => this.models.has(id) !== id in since);
  }

  /** Who made a model join or leave the project. */
  private async arrivalOf(model: string, test: RecordedTest): Promise<ClashCause> {
    // It was only archived, or brought back from that.
    if (model in test.modelNames && this.engine.catalog.modelsOf(this.project).some(({ id }) => id === model))
      return { user: null, model };
    const name = modelNamesOf(this.engine.catalog, this.project, test)[model];
    const kind = this.models.has(model) ? "model.added" : "model.removed";
    const journalItems = await this.engine.projects.journal.ofControl(this.project);
    return {
      user: journalItems.findLast(({ item }) => item.kind === kind && item.name === name)?.item.user ?? null,
      model,
    };
  }

  private async followCommits(state: ProjectState): Promise<void> {
    const read = async (model: FollowedModel) => ({
      model,
      ...(await this.engine.handle(model.id).call("placedChanges", { after: model.revision })),
    });
    const queues = await Promise.all([...this.models.values()].map(read));
    const recorded = (id: string): number =>
      Math.max(...[...this.runs.keys()].map((test) => test.revisions?.[id] ?? 0));
    // What is recorded already goes first, since nothing can be recorded before it is passed.
    const rank = ({ model, changes: [next] }: (typeof queues)[number]): string =>
      `${next.revision > recorded(model.id) ? 1 : 0} ${next.time}`;
    while (!this.isOutdated(state)) {
      const waiting = queues.filter(({ changes }) => changes.length > 0);
      if (waiting.length === 0) return;
      const queue = waiting.reduce((first, other) => (rank(other) < rank(first) ? other : first));
      await this.follow(queue.model, queue.changes.splice(0, 1)[0]);
      if (queue.changes.length === 0 && queue.model.revision < queue.newest)
        queue.changes = (await read(queue.model)).changes;
    }
  }

  private async follow(model: FollowedModel, change: PlacedChange): Promise<void> {
    const { user, revision, rekeyed } = change;
    await model.advance(change);
    if (change.georeference) await this.updateFrames();
    await this.update();
    const keys = new Map(rekeyed.map(({ from, to }) => [from, to]));
    await this.record({ user, model: model.id, revision }, { model: model.id, keys }, true);
  }

  /** One model's georeference may move the others. */
  private async updateFrames(): Promise<void> {
    const known = new Map([...this.models].map(([id, { bodies }]) => [id, bodies.georeference]));
    for (const [id, frame] of await this.engine.frames(this.project, known)) this.models.get(id)?.setFrame(frame);
  }

  private async update(): Promise<void> {
    for (const model of this.models.values()) {
      const changes = await model.takeChanges();
      for (const run of this.runs.values()) await run.update(changes, model.archived);
    }
  }

  private async record(cause: ClashCause, rekeying?: Rekeying, isCommit = false): Promise<void> {
    const { catalog, projects } = this.engine;
    const { revisions } = this;
    for (const run of this.runs.values()) {
      const test = run.recorded;
      if (run.failure) run.failedOn ??= this.inputs;
      // A test's first run is of the present, and not of the past that the others are going through.
      if (!run.set || (this.isReplaying && !test.revisions) || run.isBehind(revisions)) continue;
      const known = test.revisions ? cause : NO_CAUSE;
      let agreed: number | undefined = test.records;
      if (run.change(revisions, known, rekeying)) {
        await projects.record(this.project, SERVER, (state) => {
          const isRun = state.clashes.find(test.name) === test && test.definition === run.definition;
          // A commit that was followed is recorded as its author's, though an offset has come in the meantime.
          const mayRecord = isRun && !run.isBehind(revisions) && (isCommit || this.layout === this.layoutOf(state));
          const change = mayRecord ? run.change(revisions, known, rekeying) : undefined;
          agreed = mayRecord ? test.records + (change ? 1 : 0) : undefined;
          return (
            change && { kind: "clashes-changed", ...change, modelNames: modelNamesOf(catalog, this.project, test) }
          );
        });
      }
      if (agreed !== undefined) run.agree(agreed, revisions);
    }
  }
}
