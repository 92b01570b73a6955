import { Derived as DerivedMark, Enum, Int, Ref, Typed, type Value } from "#formats";
import type { Graph } from "#model";
import type { IfcClass } from "#schema";
import { PerClass } from "../per-class.ts";
import { nameInstance } from "../wording.ts";
import type { Derived } from "./rule.ts";
import { Scope } from "./scope.ts";

/** Past this, derived values are taken to depend on themselves. */
const MAX_DERIVATIONS = 200;
const NO_IDS: readonly number[] = [];

/**
 * An instance as a rule sees it. What is missing, of the wrong type, dangling or unknown to its class is undefined, so
 * nothing here throws on an invalid instance.
 */
export class Node {
  private constructor(
    readonly graph: Graph,
    readonly id: number,
    readonly ifcClass: IfcClass,
    private readonly scope: Scope | undefined,
    private readonly isSubject: boolean,
    /** The instances whose derived values wait for this one's. */
    private readonly deriving: readonly number[],
  ) {}

  static subject(graph: Graph, id: number, ifcClass: IfcClass, scope?: Scope): Node {
    return new Node(graph, id, ifcClass, scope, true, NO_IDS);
  }

  get type(): string {
    return this.ifcClass.name;
  }

  /** For a message, such as `IfcWall #12 'North wall'`. */
  get label(): string {
    return nameInstance(this.graph, this.id);
  }

  /** Subtypes count. */
  is(...classes: string[]): boolean {
    return isAny(this.ifcClass, classes);
  }

  /** Undefined for `$` and `*`. */
  value(name: string): Exclude<Value, null> | undefined {
    const attribute = this.ifcClass.attribute(name);
    if (!attribute) return undefined;
    this.scope?.enter(name, this.isSubject);
    const value = this.graph.attribute(this.id, attribute.index);
    return value === null || value instanceof DerivedMark ? undefined : value;
  }

  /** EXISTS */
  has(name: string): boolean {
    return this.value(name) !== undefined;
  }

  text(name: string): string | undefined {
    const value = bare(this.value(name));
    return typeof value === "string" ? value : undefined;
  }

  number(name: string): number | undefined {
    return numberIn(this.value(name));
  }

  /** Undefined unless every member is a number. */
  numbers(name: string): number[] | undefined {
    const value = bare(this.value(name));
    const numbers = Array.isArray(value) ? value.map(numberIn) : undefined;
    return numbers?.every((number) => number !== undefined) ? numbers : undefined;
  }

  /** An enumeration item. */
  item(name: string): string | undefined {
    const value = bare(this.value(name));
    return value instanceof Enum ? value.name : undefined;
  }

  flag(name: string): boolean | undefined {
    const item = this.item(name);
    return item === "T" || item === "F" ? item === "T" : undefined;
  }

  /** SIZEOF, of an aggregate or an inverse. */
  count(name: string): number | undefined {
    const attribute = this.ifcClass.attribute(name);
    if (!attribute) return this.all(name).length;
    this.scope?.enter(name, this.isSubject);
    return this.graph.memberCount(this.id, attribute.index);
  }

  /** What an attribute refers to, or the first of an aggregate or inverse. */
  one(name: string): Node | undefined {
    if (!this.ifcClass.attribute(name)) return this.all(name).at(0);
    const value = this.value(name);
    const first = Array.isArray(value) ? value[0] : value;
    return first instanceof Ref ? this.follow(name, first.id) : undefined;
  }

  /** All that an attribute refers to, in order, or the instances of an inverse or `Class.Attribute`, by number. */
  all(name: string): Node[] {
    const nodes: Node[] = [];
    if (this.ifcClass.attribute(name)) {
      this.collect(name, this.value(name), nodes);
      return nodes;
    }
    const inverse = inverseOf(this.graph, this.ifcClass, name);
    if (!inverse) return nodes;
    this.scope?.enter(name, false);
    for (const { source, attribute } of this.graph.referrers(this.id)) {
      const node = attribute === inverse.attribute ? this.follow(name, source) : undefined;
      if (node?.ifcClass.isA(inverse.source.name)) nodes.push(node);
    }
    return nodes.length > 1 ? nodes.sort((a, b) => a.id - b.id) : nodes;
  }

  private collect(name: string, value: Value | undefined, nodes: Node[]): void {
    if (value instanceof Ref) {
      const node = this.follow(name, value.id);
      if (node) nodes.push(node);
    } else if (Array.isArray(value)) for (let at = 0; at < value.length; at++) this.collect(name, value[at], nodes);
    else if (value instanceof Typed) this.collect(name, value.value, nodes);
  }

  /** One instance that the step `name` is known to lead to. */
  follow(name: string, id: number): Node | undefined {
    const ifcClass = this.graph.classOf(id);
    const scope = this.scope?.enter(name, this.isSubject);
    return ifcClass && new Node(this.graph, id, ifcClass, scope, false, this.deriving);
  }

  derive<T>(derived: Derived<T>): T | undefined {
    const { graph, id, ifcClass, deriving } = this;
    this.scope?.enter(derived, false);
    const cyclic = deriving.length > MAX_DERIVATIONS || (!this.isSubject && deriving.includes(id));
    if (cyclic || !isAny(ifcClass, derived.on)) return undefined;
    const scope = this.scope && Scope.of(derived.name, derived.reads?.());
    return derived.compute(new Node(graph, id, ifcClass, scope, true, deriving.length > 0 ? [...deriving, id] : [id]));
  }
}

function isAny(ifcClass: IfcClass, classes: readonly string[]): boolean {
  for (let at = 0; at < classes.length; at++) if (ifcClass.isA(classes[at])) return true;
  return false;
}

const bare = (value: Value | undefined): Value | undefined => (value instanceof Typed ? value.value : value);

export function numberIn(value: Value | undefined): number | undefined {
  const inner = bare(value);
  return typeof inner === "number" ? inner : inner instanceof Int ? inner.value : undefined;
}

export interface Backlink {
  readonly source: IfcClass;
  readonly attribute: number;
}

const backlinksByClass = new PerClass<Map<string, Backlink | undefined>>();

function inverseOf(graph: Graph, ifcClass: IfcClass, step: string): Backlink | undefined {
  const known = backlinksByClass.get(ifcClass);
  const found = known?.get(step);
  if (found || known?.has(step)) return found;
  const link = ifcClass.inverse(step) ?? (step.includes(".") ? spelledBacklink(graph.schema, step) : undefined);
  backlinksByClass.set(ifcClass, (known ?? new Map<string, Backlink | undefined>()).set(step, link));
  return link;
}

/** The step `Class.Attribute`. */
export function spelledBacklink(schema: Graph["schema"], step: string): Backlink | undefined {
  const [className, attributeName] = step.split(".");
  const source = schema.findClass(className);
  const attribute = source?.attribute(attributeName);
  return source && attribute && { source, attribute: attribute.index };
}
