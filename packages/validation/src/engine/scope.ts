import type { Derived, Read } from "./rule.ts";

export type Step = string | Derived<unknown>;

export function stepsOf(read: Read): Step[] {
  if (typeof read === "string") return read.split("/");
  return "compute" in read ? [read] : [...read[0].split("/"), read[1]];
}

/**
 * What may be read from an instance on a declared path. Tests check under a scope, so a rule that reads more than it
 * declares, and so would miss a commit, fails there.
 */
export class Scope {
  private readonly next = new Map<Step, Scope>();

  private constructor(
    private readonly place: string,
    private readonly closed = false,
  ) {}

  /** If `closed`, the instance's own attributes must be declared too. */
  static of(owner: string, reads: readonly Read[] = [], closed = false): Scope {
    const root = new Scope(`${owner}: `, closed);
    for (const read of reads) {
      let scope = root;
      for (const step of stepsOf(read)) {
        const inner = scope.next.get(step) ?? scope.beyond(step);
        scope.next.set(step, inner);
        scope = inner;
      }
    }
    return root;
  }

  /** `free` is for the attributes of the instance under check. */
  enter(step: Step, free: boolean): Scope {
    const inner = this.next.get(step);
    if (inner || (free && !this.closed)) return inner ?? this.beyond(step);
    throw new Error(`${this.beyond(step).place.slice(0, -1)} is read, and is not declared in reads`);
  }

  private beyond(step: Step): Scope {
    return new Scope(`${this.place}${typeof step === "string" ? step : step.name}/`);
  }
}
