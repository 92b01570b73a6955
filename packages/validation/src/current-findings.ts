import { atOnce, eachInSteps, rangesInSteps, type Steps } from "#formats";
import type { CommitResult, ModelState } from "#model";
import type { Finding } from "#protocol";
import { type Check, faultsEverywhere } from "./check.ts";
import { fileFindings } from "./check-file.ts";
import { grade, rulebookOf } from "./settings/rulebook.ts";
import { StandingFaults } from "./standing-faults.ts";
import { trialsOf } from "./trials.ts";

const FINDINGS_PER_STEP = 1024;
/** Findings are sorted in groups of this many instance numbers. */
const GROUP_WIDTH = 4096;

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
      const found = yield* faultsEverywhere(copy.currentGraph, fresh);
      const standing: StandingFaults[] = [];
      for (const [at, check] of fresh.entries()) standing.push(yield* StandingFaults.of(check, found[at], copy.graph));
      for (const result of backlog) {
        if (result.writes.length > 0) advanceAll(standing, copy, result);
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
    return atOnce(this.listInSteps());
  }

  /** Once it is `prepared`: the findings as they are at the first step, whatever lands before the last. */
  *listInSteps(): Steps<Finding[]> {
    if (this.listed) return this.listed;
    const { graph, revision } = this.state;
    const { levels } = rulebookOf(this.state);
    const found = [...this.standing].map(([check, faults]) => ({ check, findings: faults.findings(graph) }));
    const graded: Finding[] = [];
    for (const { check, findings } of found) {
      const add = (from: number, to: number) =>
        graded.push(...grade(findings.slice(from, to), levels.get(check) ?? "off"));
      yield* rangesInSteps(findings.length, add, FINDINGS_PER_STEP);
    }
    this.withFile ??= fileFindings(this.state);
    const listed = yield* this.withFile(yield* sorted(graded));
    if (revision === this.state.revision) this.listed = listed;
    return listed;
  }

  /** Once it is `prepared`, and until the next commit: finds what the checks hold against one instance, at the cost of that. */
  byInstance(): (instance: number) => Finding[] {
    const { graph } = this.state;
    const { levels } = rulebookOf(this.state);
    const standing = [...this.standing.values()];
    return (instance) =>
      standing
        .filter((faults) => faults.names(instance))
        .flatMap((faults) => grade(faults.findingsOn(graph, instance), levels.get(faults.check) ?? "off"))
        .sort(inOrder);
  }

  /** For every commit, just before the state takes it. */
  advance(result: CommitResult): void {
    this.listed = undefined;
    for (const backlog of this.backlogs) backlog.push(result);
    if (this.standing.size === 0 || result.writes.length === 0) return;
    const { levels } = rulebookOf(this.state);
    for (const check of this.standing.keys()) if (!levels.has(check)) this.standing.delete(check);
    advanceAll([...this.standing.values()], this.state, result);
  }

  private fresh(): Check[] {
    return [...rulebookOf(this.state).levels.keys()].filter((check) => !this.standing.has(check));
  }
}

function advanceAll(standing: readonly StandingFaults[], state: ModelState, result: CommitResult): void {
  const transition = state.transitionOf(result);
  const trialFor = trialsOf(
    transition,
    standing.map(({ check }) => check),
  );
  for (const faults of standing) faults.advance(transition, trialFor(faults.check));
}

function* sorted(findings: readonly Finding[]): Steps<Finding[]> {
  const groups = new Map<number, Finding[]>();
  yield* eachInSteps(findings, (finding) => {
    const at = Math.floor((finding.instance ?? 0) / GROUP_WIDTH);
    groups.get(at)?.push(finding) ?? groups.set(at, [finding]);
  });
  const all: Finding[] = [];
  for (const [, group] of [...groups].sort(([a], [b]) => a - b)) {
    for (const finding of group.sort(inOrder)) all.push(finding);
    yield;
  }
  return all;
}

const compare = (a: string, b: string): number => (a < b ? -1 : Number(a > b));

/** The same on every node, whichever commits it followed. */
function inOrder(a: Finding, b: Finding): number {
  return (a.instance ?? 0) - (b.instance ?? 0) || compare(a.rule, b.rule) || compare(a.message, b.message);
}
