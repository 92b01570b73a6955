import { atOnce, rangesInSteps, type Steps } from "#formats";
import type { CommitResult, ModelState } from "#model";
import type { Finding } from "#protocol";
import { changedEdges } from "./changed-edges.ts";
import { type Check, faultsEverywhere, type Trial } from "./check.ts";
import { fileFindings } from "./check-file.ts";
import { grade, rulebookOf } from "./settings/rulebook.ts";
import { StandingFaults } from "./standing-faults.ts";

/** A model's findings. Each check runs over the whole model on first need, and from then on around each commit. */
export class CurrentFindings {
  private readonly standing = new Map<Check, StandingFaults>();
  private withFile?: ReturnType<typeof fileFindings>;
  private listed?: Finding[];
  /** For each `prepare` under way, the commits that came since it began. */
  private readonly backlogs = new Set<CommitResult[]>();

  constructor(private readonly state: ModelState) {}

  /** Whether `list` has no check to run over the whole model. */
  get prepared(): boolean {
    return this.fresh().length === 0;
  }

  /** Runs the checks that have not run yet. Commits may land between steps: it reads a copy, which then catches up. */
  *prepare(): Steps {
    const fresh = this.fresh();
    const copy = this.state.sibling(this.state.snapshot());
    const backlog: CommitResult[] = [];
    this.backlogs.add(backlog);
    try {
      // Lines are counted on first need, and findings name theirs.
      yield* rangesInSteps(copy.file.count, (_, to) => copy.file.lineOf(to - 1));
      this.withFile ??= fileFindings(this.state);
      const found = yield* faultsEverywhere(copy.graph, fresh);
      const standing: StandingFaults[] = [];
      for (const [at, check] of fresh.entries()) standing.push(yield* StandingFaults.of(check, found[at], copy.graph));
      for (const result of backlog) {
        if (result.writes.length > 0) {
          const trial = trialOf(copy, result);
          for (const faults of standing) faults.advance(trial);
        }
        copy.apply(result);
        yield;
      }
      for (const [at, check] of fresh.entries()) this.standing.set(check, standing[at]);
    } finally {
      this.backlogs.delete(backlog);
    }
  }

  /** The array is shared: do not change it. */
  list(): Finding[] {
    if (!this.prepared) atOnce(this.prepare());
    this.withFile ??= fileFindings(this.state);
    this.listed ??= this.withFile(this.ofModel());
    return this.listed;
  }

  /** For every commit, just before the state takes it. */
  advance(result: CommitResult): void {
    this.listed = undefined;
    for (const backlog of this.backlogs) backlog.push(result);
    if (this.standing.size === 0 || result.writes.length === 0) return;
    const { levels } = rulebookOf(this.state);
    const trial = trialOf(this.state, result);
    for (const [check, faults] of this.standing) {
      if (levels.has(check)) faults.advance(trial);
      else this.standing.delete(check);
    }
  }

  private fresh(): Check[] {
    return [...rulebookOf(this.state).levels.keys()].filter((check) => !this.standing.has(check));
  }

  private ofModel(): Finding[] {
    const { graph } = this.state;
    const { levels } = rulebookOf(this.state);
    const findings = [...this.standing].flatMap(([check, faults]) =>
      grade(faults.findings(graph), levels.get(check) ?? "off"),
    );
    return findings.sort(inOrder);
  }
}

function trialOf(state: ModelState, result: CommitResult): Trial {
  const transition = state.transitionOf(result);
  return { ...transition, edges: changedEdges(transition) };
}

const compare = (a: string, b: string): number => (a < b ? -1 : Number(a > b));

/** The same on every node, whichever commits it followed. */
function inOrder(a: Finding, b: Finding): number {
  return (a.instance ?? 0) - (b.instance ?? 0) || compare(a.rule, b.rule) || compare(a.message, b.message);
}
