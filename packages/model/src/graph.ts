import type { Value } from "#formats";
import type { IfcClass, Schema } from "#schema";

/** Attribute number `attribute` of instance `source` holds a reference. */
export interface Edge {
  readonly source: number;
  readonly attribute: number;
}

/**
 * The instances of a model at one revision, by number. Nothing here throws on a missing or invalid instance.
 * A SET can have tens of thousands of members: only `args`, and `attribute` of that very set, cost its size.
 */
export interface Graph {
  readonly schema: Schema;
  has(id: number): boolean;
  /** Undefined for a missing instance, and for a class that the schema lacks; IfcRoot if that has a GlobalId. */
  classOf(id: number): IfcClass | undefined;
  keywordOf(id: number): string | undefined;
  /** As many as the file wrote, which need not be as many as the class has. */
  args(id: number): readonly Value[];
  argCount(id: number): number;
  /** Null where there is none. */
  attribute(id: number, index: number): Value;
  /** The length of an aggregate; undefined when the attribute holds anything else. */
  memberCount(id: number, index: number): number | undefined;
  /** Lazy, so stopping early is cheap. Each edge comes once. Those of a deleted instance are its dangling ones. */
  referrers(id: number): Iterable<Edge>;
  referrerCount(id: number): number;
  ids(): Iterable<number>;
  /** With those of its subtypes. Costs what it yields. */
  idsOf(ifcClass: IfcClass): Iterable<number>;
  /** The entities whose GlobalId is this text, well formed or not. */
  withGlobalId(globalId: string): number[];
}

/** What a commit did to one instance. */
export interface Touch {
  /** `replaced` is a new class under the same number. */
  readonly kind: "created" | "replaced" | "edited" | "deleted";
  /** Of an edited instance: the attributes that got a whole new value. */
  readonly attributes: ReadonlySet<number>;
  /** Of an edited instance: other attributes, all aggregates of references, that gained or lost members. */
  readonly members: ReadonlyMap<number, MemberDelta>;
}

export interface MemberDelta {
  readonly added: ReadonlySet<number>;
  readonly removed: ReadonlySet<number>;
}

/** A commit that is being tried. */
export interface Transition {
  readonly before: Graph;
  readonly after: Graph;
  readonly touched: ReadonlyMap<number, Touch>;
  /** For a created instance that is a copy, the number in `before` that it was copied from. */
  readonly origins: ReadonlyMap<number, number>;
}
