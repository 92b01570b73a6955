import { inSlices } from "#formats";
import type { CommitResult, ModelState } from "#model";
import type { LiveModel } from "../models/live-model.ts";
import { checkRevision } from "./past.ts";

/** Further ahead than this, a new copy is cheaper than the commits in between. */
export const MAX_COMMITS_AHEAD = 256;

/** What is worked out from a state, and kept in step with it. */
export interface Derived {
  /** Called just before the state applies the commit. */
  advance(result: CommitResult): unknown;
}

/** A copy of a model for a reader that goes through its revisions in order, so that each step costs one commit. */
export class RevisionCursor<Kept extends Derived> {
  /** Where the last reader left it, and 0 before the first. */
  revision = 0;
  private held?: { readonly state: ModelState; readonly kept: Kept };
  private turn: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly model: LiveModel,
    private readonly derive: (state: ModelState) => Kept,
  ) {}

  /** Readers take turns. `forward` takes the state on to a later revision, and gives what `advance` made of each commit. */
  at<Result>(
    revision: number,
    read: (state: ModelState, kept: Kept, forward: (to: number) => Promise<Advanced<Kept>[]>) => Promise<Result>,
  ): Promise<Result> {
    checkRevision(this.model, revision);
    const result = this.turn.then(async () => {
      const ahead = revision - (this.held?.state.revision ?? Number.POSITIVE_INFINITY);
      const held = this.held && ahead >= 0 && ahead <= MAX_COMMITS_AHEAD ? this.held : await this.copyAt(revision);
      // A reader that fails may leave the two out of step.
      this.held = undefined;
      const forward = (to: number): Promise<Advanced<Kept>[]> => this.forward(held.state, held.kept, to);
      await forward(revision);
      const answer = await read(held.state, held.kept, forward);
      this.held = held;
      this.revision = held.state.revision;
      return answer;
    });
    this.turn = result.catch(() => undefined);
    return result;
  }

  private async forward(state: ModelState, kept: Kept, to: number): Promise<Advanced<Kept>[]> {
    const made: Advanced<Kept>[] = [];
    for (const { result } of to > state.revision ? await this.model.read(state.revision, to - state.revision) : []) {
      if (!result) continue;
      made.push((await kept.advance(result)) as Advanced<Kept>);
      state.apply(result);
    }
    return made;
  }

  private async copyAt(revision: number): Promise<{ state: ModelState; kept: Kept }> {
    const model = this.model.branch && revision <= this.model.forkedAt ? this.model.main : this.model;
    const isNewest = revision === model.state.revision;
    const rows = isNewest ? model.state.snapshot() : (await model.periods.at(revision)).rowsAt(revision);
    const state = await inSlices(model.state.siblingInSteps(rows));
    await inSlices(state.indexClasses());
    return { state, kept: this.derive(state) };
  }
}

type Advanced<Kept extends Derived> = Awaited<ReturnType<Kept["advance"]>>;
