import type { CommitResult, ModelState } from "#model";
import type { Finding } from "#protocol";
import { changedEdges } from "./changed-edges.ts";
import { type Check, faultsEverywhere } from "./check.ts";
import { fileFindings } from "./check-file.ts";
import { grade, rulebookOf } from "./settings/rulebook.ts";
import { StandingFaults } from "./standing-faults.ts";

/** A model's findings. Each check runs over the whole model on first need, and from then on around each commit. */
export class CurrentFindings {
  private readonly standing = new Map<Check, StandingFaults>();
  private withFile?: ReturnType<typeof fileFindings>;
  private listed?: Finding[];

  constructor(private readonly state: ModelState) {}

  /** The array is shared: do not change it. */
  list(): Finding[] {
    this.withFile ??= fileFindings(this.state);
    this.listed ??= this.withFile(this.ofModel());
    return this.listed;
  }

  /** For every commit, just before the state takes it. */
  advance(result: CommitResult): void {
    this.listed = undefined;
    if (this.standing.size === 0 || result.writes.length === 0) return;
    const { levels } = rulebookOf(this.state);
    const transition = this.state.transitionOf(result);
    const trial = { ...transition, edges: changedEdges(transition) };
    for (const [check, faults] of this.standing) {
      if (levels.has(check)) faults.advance(trial);
      else this.standing.delete(check);
    }
  }

  private ofModel(): Finding[] {
    const { graph } = this.state;
    const { levels } = rulebookOf(this.state);
    const fresh = [...levels.keys()].filter((check) => !this.standing.has(check));
    for (const [at, faults] of (fresh.length > 0 ? faultsEverywhere(graph, fresh) : []).entries()) {
      this.standing.set(fresh[at], new StandingFaults(fresh[at], faults));
    }
    const findings = [...this.standing].flatMap(([check, faults]) =>
      grade(faults.findings(graph), levels.get(check) ?? "off"),
    );
    return findings.sort(inOrder);
  }
}

const compare = (a: string, b: string): number => (a < b ? -1 : Number(a > b));

/** The same on every node, whichever commits it followed. */
function inOrder(a: Finding, b: Finding): number {
  return (a.instance ?? 0) - (b.instance ?? 0) || compare(a.rule, b.rule) || compare(a.message, b.message);
}
