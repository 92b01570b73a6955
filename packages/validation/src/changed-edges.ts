import { forEachRef, Ref, refsIn, type Value } from "#formats";
import type { Edge, Graph, Touch, Transition } from "#model";
import { underlying } from "#schema";

/** A reference that a commit made, removed, or repeated a different number of times, and the sides that have it. */
export interface ChangedEdge extends Edge {
  readonly target: number;
  readonly before: boolean;
  readonly after: boolean;
}

/** Up to this size an aggregate is read whole, which also finds a repeated member that went away. */
const SMALL_AGGREGATE = 32;

/** The attributes of an edited instance to read whole. Of the others in `touch.members`, the delta tells enough. */
export function attributesToRead({ before, after }: Transition, id: number, touch: Touch): number[] {
  if (touch.members.size === 0) return [...touch.attributes];
  const small = [...touch.members.keys()].filter((index) => {
    const attribute = after.classOf(id)?.attributes.at(index);
    const type = attribute && underlying(attribute.type);
    if (!type || !("max" in type) || type.max < Infinity) return true;
    return Math.min(before.memberCount(id, index) ?? 0, after.memberCount(id, index) ?? 0) <= SMALL_AGGREGATE;
  });
  return [...touch.attributes, ...small];
}

export function changedEdges(transition: Transition): ChangedEdge[] {
  const { before, after } = transition;
  const edges: ChangedEdge[] = [];
  const compare = (source: number, attribute: number, old: Value, value: Value, all: boolean): void => {
    if (!mayRefer(old) || !mayRefer(value)) {
      const before = mayRefer(old);
      const held = before ? old : value;
      if (held instanceof Ref) edges.push({ source, attribute, target: held.id, before, after: !before });
      else if (mayRefer(held)) {
        const targets = refsIn(held);
        for (const target of targets.length > 1 ? new Set(targets) : targets)
          edges.push({ source, attribute, target, before, after: !before });
      }
      return;
    }
    const counts = new Map<number, [number, number]>();
    for (const [side, held] of [old, value].entries()) {
      forEachRef(held, (target) => {
        const count = counts.get(target) ?? [0, 0];
        count[side]++;
        counts.set(target, count);
      });
    }
    for (const [target, [was, is]] of counts) {
      if (all || was !== is) edges.push({ source, attribute, target, before: was > 0, after: is > 0 });
    }
  };

  for (const [source, touch] of transition.touched) {
    if (touch.kind !== "edited") {
      // Under another class, an unchanged reference means something else.
      const [old, args] = [argsOf(before, source), argsOf(after, source)];
      for (let index = 0; index < Math.max(old.length, args.length); index++) {
        compare(source, index, old[index] ?? null, args[index] ?? null, true);
      }
      continue;
    }
    const whole = attributesToRead(transition, source, touch);
    for (const index of whole) {
      compare(source, index, before.attribute(source, index), after.attribute(source, index), false);
    }
    for (const [attribute, { added, removed }] of touch.members) {
      if (whole.includes(attribute)) continue;
      for (const target of added) edges.push({ source, attribute, target, before: false, after: true });
      for (const target of removed) edges.push({ source, attribute, target, before: true, after: false });
    }
  }
  return edges;
}

const mayRefer = (value: Value): boolean => typeof value === "object" && value !== null;

function argsOf(graph: Graph, id: number): readonly Value[] {
  return graph.has(id) ? graph.args(id) : [];
}
