import { eachInSteps, type Steps } from "#formats";
import type { Graph, Transition } from "#model";
import type { Finding } from "#protocol";
import type { Check, Fault, Trial } from "./check.ts";
import { globalIdOf, toFinding } from "./findings.ts";
import { nameInstance } from "./wording.ts";

interface Entry {
  fault: Fault;
  /** Absent until it is needed, after a commit. */
  finding?: Finding;
}

const identify = ({ instance, rule, flaw, target }: Fault): string => `${instance} ${rule} ${flaw} ${target ?? ""}`;

const namedIn = ({ instance, message }: Fault): number[] => [
  instance,
  ...Array.from(message.matchAll(/#(\d+)/g), (match) => Number(match[1])),
];

/** All the faults of one check, kept in step with the commits. */
export class StandingFaults {
  /** Several share an identity where two relationships give an object the same fault. */
  private readonly entries = new Map<string, Entry[]>();
  /** By the instances that their findings name. No rule is run again when one of those is merely renamed. */
  private readonly naming = new Map<number, Set<Entry>>();

  private constructor(readonly check: Check) {}

  static *of(check: Check, faults: readonly Fault[], graph: Graph): Steps<StandingFaults> {
    const standing = new StandingFaults(check);
    yield* eachInSteps(faults, (fault) => standing.add(fault, toFinding(graph, fault)));
    return standing;
  }

  advance(transition: Transition, trial: Trial): void {
    const { before, after } = this.check.around(trial);
    for (const fault of before) this.remove(fault);
    if (this.naming.size > 0) for (const id of transition.touched.keys()) this.reword(id, transition);
    for (const fault of after) this.add(fault);
  }

  findings(graph: Graph): Finding[] {
    const findings: Finding[] = [];
    for (const alike of this.entries.values()) {
      for (const entry of alike) {
        entry.finding ??= toFinding(graph, entry.fault);
        findings.push(entry.finding);
      }
    }
    return findings;
  }

  names(instance: number): boolean {
    return this.naming.has(instance);
  }

  findingsOn(graph: Graph, instance: number): Finding[] {
    const findings: Finding[] = [];
    for (const entry of this.naming.get(instance) ?? []) {
      if (entry.fault.instance !== instance) continue;
      entry.finding ??= toFinding(graph, entry.fault);
      findings.push(entry.finding);
    }
    return findings;
  }

  private add(fault: Fault, finding?: Finding): void {
    const entry = { fault, finding };
    const identity = identify(fault);
    const alike = this.entries.get(identity);
    if (alike) alike.push(entry);
    else this.entries.set(identity, [entry]);
    for (const id of namedIn(fault)) this.naming.set(id, (this.naming.get(id) ?? new Set<Entry>()).add(entry));
  }

  private remove(fault: Fault): void {
    const identity = identify(fault);
    const alike = this.entries.get(identity);
    if (!alike) return;
    // With no message alike, -1 takes the last.
    const at = alike.findIndex((entry) => entry.fault.message === fault.message);
    const [entry] = alike.splice(at, 1);
    if (alike.length === 0) this.entries.delete(identity);
    for (const id of namedIn(entry.fault)) {
      const entries = this.naming.get(id);
      if (entries?.delete(entry) && entries.size === 0) this.naming.delete(id);
    }
  }

  private reword(id: number, { before, after }: Transition): void {
    const entries = this.naming.get(id);
    if (!entries) return;
    const [old, name] = [nameInstance(before, id), nameInstance(after, id)];
    if (old === name && globalIdOf(before, id) === globalIdOf(after, id)) return;
    // `IfcWall #1` is also how `IfcWall #12` begins.
    const pattern = new RegExp(`${old.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&")}(?!\\d)`, "g");
    for (const entry of entries) {
      entry.fault = { ...entry.fault, message: entry.fault.message.replace(pattern, () => name) };
      entry.finding = undefined;
    }
  }
}
