import type { Finding } from "#protocol";
import type { Node } from "./node.ts";

/**
 * Something beyond its own attributes that a rule reads, so that a commit knows when to check it again.
 *
 * A path is steps joined by `/`. A step is an attribute, an inverse, or `Class.Attribute` for whatever refers in that
 * way. The class of whatever a step leads to may be read too. `[path, derived]` reads a derived value at the path's end.
 */
export type Read = string | Derived<unknown> | readonly [path: string, derived: Derived<unknown>];

/** A value worked out from other instances. A change travels past it only if it comes out differently, as JSON. */
export interface Derived<T> {
  readonly name: string;
  /** Classes, with their subtypes. On any other it is undefined. */
  readonly on: readonly string[];
  /** A function, so that it can name itself. */
  readonly reads?: () => readonly Read[];
  readonly compute: (self: Node) => T | undefined;
}

/** One way in which an instance breaks a rule. `flaw` tells it from the other ways, and stays the same over commits. */
export interface Breach {
  readonly flaw: string;
  readonly message: string;
  /** Whose fault it is, where a rule about an object's members is checked on the relationship that lists them. */
  readonly owner?: number;
  /** Where this way is less grave than the rule. */
  readonly severity?: Finding["severity"];
}

/** A message names the value and the fix. The instance is put before it, and a full stop after. */
export type Verdict = string | readonly Breach[] | undefined;

interface RuleFacts {
  readonly id: string;
  readonly kind: Finding["kind"];
  readonly severity: Finding["severity"];
}

export type Test = {
  readonly reads?: readonly Read[];
  /**
   * Its own attributes count only as far as `reads` lists them, so an edit of any other passes it by. For a rule that
   * runs on every element and walks its relationships.
   */
  readonly readsNothingElse?: boolean;
} & (
  | { readonly each?: undefined; readonly check: (self: Node) => Verdict }
  /** It holds if it holds for each member of this attribute, so a large set is judged by the members that changed. */
  | { readonly each: string; readonly check: (self: Node, member: Node) => Verdict }
);

/** `on` is classes, with their subtypes. Those that a schema lacks are passed over. */
export type Rule = RuleFacts & Test & { readonly on: readonly string[] };
