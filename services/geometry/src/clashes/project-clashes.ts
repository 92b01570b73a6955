import { say } from "#messages/geometry";
import { type BranchClashes, type Clash, type ClashesQuery, type ClashList, problemError } from "#protocol";
import type { BranchQuestion } from "#store";
import { pairKey, type RecordedTest } from "#store";
import type { Engine } from "../engine.ts";
import { type BranchChanges, branchChangesOf, clashesOfBranch } from "./branch-clashes.ts";
import { summaryOf } from "./clash-set.ts";
import { describeClash, modelNamesOf, statusOf } from "./describe.ts";
import { poseOf } from "./differences.ts";
import { groupsOf } from "./groups.ts";
import { ProjectFollower } from "./project-follower.ts";
import { covers } from "./tested-element.ts";

/** How long an answer that need not be current waits to be so. */
const LIST_PATIENCE_MS = 200;
const REVIEW_PATIENCE_MS = 3000;
const KEPT_BRANCHES = 4;

/** The clashes of one project: it keeps them current, and answers for them. */
export class ProjectClashes {
  private follower: ProjectFollower;
  private turn: Promise<unknown> = Promise.resolve();
  /** A catching up that has not begun, and so serves whoever asks until it does. */
  private queued?: Promise<void>;
  private readonly branches = new Map<string, BranchChanges>();

  constructor(
    private readonly engine: Engine,
    private readonly project: string,
  ) {
    this.follower = new ProjectFollower(engine, project);
  }

  /** Resolves once all that was acknowledged before the call is reflected and recorded. */
  catchUp(): Promise<void> {
    this.queued ??= this.inTurn(() => {
      this.queued = undefined;
      return this.follow();
    });
    return this.queued;
  }

  async list(name: string, { wait, status, groupBy }: ClashesQuery): Promise<ClashList> {
    await this.readTest(name);
    const caughtUp = this.catchUp().then(async () => {
      if (this.follower.hasFailureToRetry(name)) await this.inTurn(() => this.follow(name));
      return true;
    });
    const current = await (wait ? caughtUp : within(LIST_PATIENCE_MS, caughtUp, false));
    const test = await this.readTest(name);
    const run = this.follower.runs.get(test);
    if (run?.failure && run.definition === test.definition) throw run.failure;
    const names = modelNamesOf(this.engine.catalog, this.project, test);
    const entries = status === "ended" || status === "all" ? test.byId.values() : test.standing;
    const clashes = [...entries]
      .filter((entry) => status === undefined || status === "all" || statusOf(entry) === status)
      .map((entry) => describeClash(test, entry, names, run?.set))
      .sort((one, other) => other.depth - one.depth || (one.id < other.id ? -1 : 1));
    const reflects = run?.reflects && !run.isBehind(run.reflects) ? run.reflects : test.revisions;
    return {
      revisions: Object.fromEntries(Object.entries(reflects ?? {}).map(([id, revision]) => [names[id], revision])),
      current,
      clashes,
      groups: groupBy && groupsOf(clashes, groupBy),
      untested: [...(run?.set?.untested ?? [])].flatMap(({ model, key, reason }) =>
        reason ? [{ model: names[model], key, reason }] : [],
      ),
      warnings: this.warningsOf(test),
    };
  }

  async find(id: string): Promise<Clash> {
    await within(LIST_PATIENCE_MS, this.catchUp(), undefined);
    return this.describe(id);
  }

  /** Without a reason it takes an acceptance back. What is so already is not recorded again. */
  async decide(id: string, user: string, reason?: string): Promise<Clash> {
    const { catalog, projects } = this.engine;
    (await projects.read(this.project)).clashes.requireClash(id);
    await this.inTurn(async () => {
      await this.follow();
      await projects.record(this.project, user, ({ clashes }) => {
        const { test, entry } = clashes.requireClash(id);
        const run = this.follower.runs.get(test);
        const found = entry.standing ? run?.set?.found.get(pairKey(entry.clash.a, entry.clash.b)) : undefined;
        const clash = found ? summaryOf(id, found) : entry.clash;
        const about = { test: test.name, clash, modelNames: modelNamesOf(catalog, this.project, test) };
        const isAccepted = statusOf(entry) === "accepted";
        if (reason === undefined) return isAccepted ? { kind: "clash-reopened", ...about } : undefined;
        if (!found) throw run?.failure ?? problemError("conflict", say("clashEnded"));
        const last = entry.history.at(-1);
        if (isAccepted && last?.user === user && last.reason === reason) return undefined;
        return { kind: "clash-accepted", ...about, reason, pose: poseOf(found) };
      });
    });
    return this.describe(id);
  }

  /** The work goes on after an early answer, so that asking again finds it done. */
  ofBranch(question: BranchQuestion): Promise<BranchClashes> {
    const work = this.inTurn(async (): Promise<BranchClashes> => {
      await this.follow();
      const main = this.follower.models.get(question.model);
      if (!main?.queries.length) return { added: [], ended: [] };
      const key = JSON.stringify([question, main.revision, main.queries, main.frame]);
      const changes = this.branches.get(key) ?? (await branchChangesOf(this.engine, main, question));
      this.branches.set(key, changes);
      for (const oldest of this.branches.keys()) if (this.branches.size > KEPT_BRANCHES) this.branches.delete(oldest);
      return clashesOfBranch(this.engine, this.project, this.follower, changes);
    });
    const incomplete = say("stillWorking");
    return within(REVIEW_PATIENCE_MS, work, { added: [], ended: [], incomplete });
  }

  private async readTest(name: string): Promise<RecordedTest> {
    return (await this.engine.projects.read(this.project)).clashes.require(name);
  }

  private async describe(id: string): Promise<Clash> {
    const { catalog, projects } = this.engine;
    const { test, entry } = (await projects.read(this.project)).clashes.requireClash(id);
    return describeClash(test, entry, modelNamesOf(catalog, this.project, test), this.follower.runs.get(test)?.set);
  }

  private warningsOf({ definition, modelNames }: RecordedTest): string[] | undefined {
    const models = this.engine.catalog.modelsOf(this.project);
    const warnings = models.flatMap((entry) =>
      (["a", "b"] as const).flatMap((side) => {
        const mistake = this.follower.models.get(entry.id)?.mistakes.get(definition[side].where);
        const isAsked = mistake !== undefined && covers(definition[side], entry);
        return isAsked ? [say("sideEmpty", { side, name: JSON.stringify(entry.name), Mistake: mistake })] : [];
      }),
    );
    for (const side of ["a", "b"] as const) {
      for (const id of definition[side].models ?? []) {
        if (models.some((entry) => entry.id === id)) continue;
        const name = JSON.stringify(modelNames[id]);
        warnings.push(id in modelNames ? say("sideModelLeft", { side, name }) : say("sideModelGone", { side }));
      }
    }
    return warnings.length > 0 ? warnings : undefined;
  }

  /** `retry` names a test that has failed, and is to be run again. */
  private async follow(retry?: string): Promise<void> {
    const { follower, engine, project } = this;
    try {
      await follower.catchUp(retry);
    } catch (error) {
      this.follower = new ProjectFollower(engine, project);
      await engine.catalog.refresh();
      // A model may have been deleted while it was read.
      if (!follower.isOutdated(await engine.projects.read(project))) throw error;
      await this.follower.catchUp().catch((again: unknown) => {
        this.follower = new ProjectFollower(engine, project);
        throw again;
      });
    }
  }

  private inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = this.turn.then(work);
    this.turn = result.catch(() => undefined);
    return result;
  }
}

function within<Result>(milliseconds: number, work: Promise<Result>, otherwise: Result): Promise<Result> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(resolve, milliseconds, otherwise);
    work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
