import type { IfcClass, Schema } from "#schema";
import type { Node } from "../engine/node.ts";
import type { Flow } from "./reach.ts";
import type { Units } from "./units.ts";

export type Cardinality = "required" | "optional" | "prohibited";

export interface Ids {
  readonly name: string;
  readonly title: string;
  readonly specifications: readonly Specification[];
}

export interface Specification {
  /** The rule id of its findings. */
  readonly rule: string;
  readonly name: string;
  readonly cardinality: Cardinality;
  readonly applicability: readonly Facet[];
  readonly requirements: readonly Requirement[];
  /** Its patterns that likely mean something else than was meant, each with the reason. */
  readonly doubts: ReadonlyMap<string, string>;
}

export interface Requirement {
  readonly facet: Facet;
  readonly cardinality: Cardinality;
  readonly instructions: string | undefined;
}

export interface Facet {
  /** What it asks for, to follow "requires". */
  readonly wanted: string;
  /** How a change to another instance reaches the one under check. */
  readonly flows: readonly Flow[];
  /** For the flow of properties: whether it looks at a set or a property of this name. */
  readonly looksAt?: (kind: "set" | "property", name: string) => boolean;
  readonly usesUnits?: boolean;
  /** False where no instance of exactly this class can match. */
  admits(ifcClass: IfcClass, schema: Schema): boolean;
  test(node: Node, units: Units): Outcome;
}

export interface Outcome {
  /** `absent` is what an optional requirement lets pass. */
  readonly verdict: "matches" | "differs" | "absent";
  /** To follow "has". A failure is new when it has an entry that it did not have, so none holds an instance number. */
  readonly found: () => readonly string[];
}

export const absent = (lack: () => string): Outcome => ({ verdict: "absent", found: () => [lack()] });

export const judged = (matches: boolean, found: Outcome["found"]): Outcome => ({
  verdict: matches ? "matches" : "differs",
  found,
});
