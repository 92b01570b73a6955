import { Enum, Int, Ref, type Steps, Typed, type Value } from "#formats";
import type { Graph } from "../graph.ts";
import { hashNumber, hashText, mix } from "../push/hashing.ts";
import { looksOf } from "./looks.ts";

/** The hash of whatever leads into a cycle of references, from whichever side it is reached. */
export const CYCLIC = -1;

/** Names shape nothing, and a look's reference to what it colours is followed from the other end. */
const IGNORED = /^(Description|ProfileName|Category|ContextOfItems|Item|MappedTo|RepresentedMaterial)$/;
const INSTANCES_PER_STEP = 256;
const MAX_SHARED = 500_000;

interface ClassFacts {
  readonly hash: number;
  readonly ignored: readonly boolean[];
}
const classFacts = new WeakMap<object, ClassFacts>();

interface Visit {
  readonly id: number;
  readonly children: number[];
  next: number;
  hash: number;
}

/** Hashes of resources with all that they refer to and their styles, whatever their instance numbers. */
export class ContentHashes {
  /** Of those that were asked for. */
  private readonly kept = new Map<number, number>();
  /** Of those beneath them that have several users. */
  private readonly shared = new Map<number, number>();
  private visited = 0;

  /** Before it reads another graph: the instances that differ there, and all that lead to them. */
  forget(ids: Iterable<number>): void {
    for (const id of ids) this.kept.delete(id);
    this.release();
  }

  /** Frees what only speeds up one pass over a model. */
  release(): void {
    this.shared.clear();
  }

  /** It keeps a stack of its own, since a chain of boolean results can be thousands deep. */
  *of(graph: Graph, root: number): Steps<number> {
    const known = this.kept.get(root);
    if (known !== undefined) return known;
    if (this.shared.size > MAX_SHARED) this.release();
    const stack = [visitOf(graph, root)];
    let hash: number | undefined;
    for (hash = this.advance(graph, stack); hash === undefined; hash = this.advance(graph, stack)) yield;
    this.kept.set(root, hash);
    return hash;
  }

  /** Undefined if it stopped before the end. */
  private advance(graph: Graph, stack: Visit[]): number | undefined {
    for (;;) {
      const top = stack[stack.length - 1];
      let hash: number | undefined;
      if (top.next === top.children.length) {
        stack.pop();
        hash = top.hash;
        if (this.shared.has(top.id)) this.shared.set(top.id, hash);
        if (stack.length === 0) return hash;
      } else {
        const child = top.children[top.next++];
        hash = this.shared.get(child);
        if (hash === undefined) {
          // It reads as a cycle until it is finished. Every cycle is entered at the root or at an instance with two users.
          if (graph.referrerCount(child) > 1 || child === stack[0].id) this.shared.set(child, CYCLIC);
          stack.push(visitOf(graph, child));
          if (++this.visited % INSTANCES_PER_STEP === 0) return undefined;
          continue;
        }
      }
      const parent = stack[stack.length - 1];
      parent.hash = hash === CYCLIC || parent.hash === CYCLIC ? CYCLIC : mix(parent.hash, hash);
    }
  }
}

function visitOf(graph: Graph, id: number): Visit {
  const ifcClass = graph.classOf(id);
  if (!ifcClass || ifcClass.rooted) return { id, children: [], next: 0, hash: 0 };
  let facts = classFacts.get(ifcClass);
  if (!facts) {
    const isUnit = ifcClass.isA("IfcNamedUnit");
    const ignored = ifcClass.attributes.map(({ name }) => IGNORED.test(name) || (name === "Name" && !isUnit));
    facts = { hash: hashText(ifcClass.keyword), ignored };
    classFacts.set(ifcClass, facts);
  }
  const children = looksOf(graph, id);
  const args = graph.args(id);
  let hash = facts.hash;
  for (let index = 0; index < args.length; index++) {
    if (!facts.ignored[index]) hash = mix(hash, hashValue(args[index], children));
  }
  return { id, children, next: 0, hash };
}

/** A reference counts as a place, and its target is added to `children`. */
function hashValue(value: Value, children: number[]): number {
  if (typeof value === "number") return hashNumber(value);
  if (value instanceof Ref) {
    children.push(value.id);
    return 1;
  }
  if (Array.isArray(value)) {
    let hash = 2;
    for (let at = 0; at < value.length; at++) hash = mix(hash, hashValue(value[at], children));
    return hash;
  }
  if (value instanceof Int) return hashNumber(value.value);
  if (value instanceof Enum) return hashText(value.name);
  if (value instanceof Typed) return mix(hashText(value.keyword), hashValue(value.value, children));
  return typeof value === "string" ? hashText(value) : 0;
}
