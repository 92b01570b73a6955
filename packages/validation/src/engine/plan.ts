import type { IfcClass, Schema } from "#schema";
import { type Backlink, spelledBacklink } from "./node.ts";
import type { Derived, Rule } from "./rule.ts";
import { type Step, stepsOf } from "./scope.ts";

export type Reader = Rule | Derived<unknown>;

/** The declared paths, read from their ends: who is reached here, and the steps that come before. */
export interface Trail {
  readonly readers: Set<Reader>;
  readonly earlier: Map<string, Trail>;
}

/** A family of rules, arranged for one schema. */
export class Plan {
  /** By the step that is read. */
  readonly trails = new Map<Step, Trail>();
  private readonly derived = new Set<Derived<unknown>>();
  private readonly backlinks = new Map<string, Backlink[]>();
  private readonly rulesByClass: (readonly Rule[])[];
  private readonly derivedByClass: (readonly Derived<unknown>[])[];
  private readonly stepsByEdge = new Map<number, string[]>();

  constructor(
    private readonly schema: Schema,
    private readonly rules: readonly Rule[],
  ) {
    this.rulesByClass = new Array(schema.classes.length);
    this.derivedByClass = new Array(schema.classes.length);
    for (const rule of rules) this.declare(rule);
    for (const derived of this.derived) this.declare(derived);
    for (const step of this.trails.keys()) {
      if (typeof step !== "string") continue;
      const links = step.includes(".")
        ? [spelledBacklink(schema, step)]
        : schema.classes.map((each) => each.inverse(step));
      const distinct = new Map(
        links.filter((link) => link !== undefined).map((link) => [`${link.source.index} ${link.attribute}`, link]),
      );
      if (distinct.size > 0) this.backlinks.set(step, [...distinct.values()]);
    }
  }

  rulesOn(ifcClass: IfcClass): readonly Rule[] {
    this.rulesByClass[ifcClass.index] ??= this.rules.filter((rule) => appliesTo(rule, ifcClass));
    return this.rulesByClass[ifcClass.index];
  }

  derivedOn(ifcClass: IfcClass): readonly Derived<unknown>[] {
    this.derivedByClass[ifcClass.index] ??= [...this.derived].filter((derived) => appliesTo(derived, ifcClass));
    return this.derivedByClass[ifcClass.index];
  }

  /** The ways in which a step is an inverse. One name can be an attribute in one class and an inverse in another. */
  backlinksOf(step: string): readonly Backlink[] {
    return this.backlinks.get(step) ?? [];
  }

  /** The inverse steps, of those that are read, that lead along this reference backwards. */
  stepsAgainst(source: IfcClass, attribute: number): readonly string[] {
    const key = attribute * this.schema.classes.length + source.index;
    const matches = (link: Backlink): boolean => link.attribute === attribute && source.isA(link.source.name);
    const steps =
      this.stepsByEdge.get(key) ?? [...this.backlinks].filter(([, links]) => links.some(matches)).map(([step]) => step);
    this.stepsByEdge.set(key, steps);
    return steps;
  }

  /** Every beginning of a path is read too. */
  private declare(reader: Reader): void {
    for (const read of ("compute" in reader ? reader.reads?.() : reader.reads) ?? []) {
      const steps = stepsOf(read);
      for (const [length, last] of steps.entries()) {
        if (typeof last !== "string") this.derived.add(last);
        let trail = trailAt(this.trails, last);
        for (const step of steps.slice(0, length).reverse()) trail = trailAt(trail.earlier, String(step));
        trail.readers.add(reader);
      }
    }
  }
}

export const appliesTo = (reader: Reader, ifcClass: IfcClass): boolean => reader.on.some((name) => ifcClass.isA(name));

function trailAt<K>(trails: Map<K, Trail>, step: K): Trail {
  const trail = trails.get(step) ?? { readers: new Set(), earlier: new Map() };
  trails.set(step, trail);
  return trail;
}
