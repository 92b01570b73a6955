import { refsIn } from "#formats";
import type { IfcClass } from "#schema";
import type { Trial } from "../check.ts";

/** Names of attributes, by class. Subtypes count. */
type Attributes = Readonly<Record<string, readonly string[]>>;

/** The ways by which one kind of information, such as a material, gets to the instances that have it. */
export interface Flow {
  /** An instance changes with these attributes, and with whatever they refer to. */
  readonly reads: Attributes;
  /** Further attributes that it changes with, whose references are not followed. */
  readonly readsOwn?: (ifcClass: IfcClass, index: number) => boolean;
  /** A relationship passes its changes on to what these attributes refer to. */
  readonly gives: Attributes;
}

function names(attributes: Attributes, ifcClass: IfcClass | undefined, index: number): boolean {
  const name = ifcClass?.attributes[index]?.name;
  if (!ifcClass || name === undefined) return false;
  for (let each: IfcClass | undefined = ifcClass; each; each = each.parent) {
    if (attributes[each.name]?.includes(name)) return true;
  }
  return false;
}

/**
 * The instances that a commit's changes flow to, short of those that are `ignored`. Only the new graph is walked: where
 * a way led through a reference that is gone, that reference starts a walk.
 */
export function reach({ reads, readsOwn, gives }: Flow, trial: Trial, ignored?: (id: number) => boolean): Set<number> {
  const { before, after, touched, edges } = trial;
  const reached = new Set<number>();
  for (const [id, { kind, attributes, members }] of touched) {
    const ifcClass = after.classOf(id);
    const isRead = (index: number): boolean | undefined =>
      ifcClass && (names(reads, ifcClass, index) || readsOwn?.(ifcClass, index));
    if (kind !== "edited" || [...attributes, ...members.keys()].some(isRead)) reached.add(id);
  }
  for (const { source, attribute, target } of edges) {
    if ([before, after].some((graph) => names(gives, graph.classOf(source), attribute))) reached.add(target);
  }
  for (const id of reached) {
    if (ignored?.(id)) continue;
    for (const { source, attribute } of after.referrers(id)) {
      if (names(reads, after.classOf(source), attribute)) reached.add(source);
    }
    const ifcClass = after.classOf(id);
    for (const { index } of ifcClass?.attributes ?? []) {
      if (names(gives, ifcClass, index)) for (const target of refsIn(after.attribute(id, index))) reached.add(target);
    }
  }
  return reached;
}
