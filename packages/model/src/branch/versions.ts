import type { Context } from "../commit/conclude.ts";
import type { KeyedGraph } from "../graphs/keyed-graph.ts";
import { Overlay } from "../graphs/overlay.ts";
import type { Three } from "../merge/three-way.ts";
import { traitsOf } from "../merge/traits.ts";
import { Draft } from "../ops/draft.ts";
import { Content } from "../revert/content.ts";
import { isObject } from "../revert/removal.ts";
import type { BranchConflicts } from "./conflicts.ts";
import { heldBy, needsOf, reachedFrom, remove } from "./dependants.ts";
import { numbersBetween } from "./differences.ts";
import { createdIn, findTwins, renumber } from "./renumbering.ts";
import { workOn } from "./work.ts";

/** Far above every model's numbers. What a trimmed base makes for itself never reaches a commit. */
const BASE_SCRATCH = 4_000_000_000;

/**
 * The base and our side as the merge is to see them, which differs from how they are stored. Ours is in the numbers of
 * theirs. An entity whose deletion is not to land is taken out of the base, so that the side that kept it seems to
 * have made it, with all its ties and resources.
 */
export class Versions {
  base: KeyedGraph;
  ours: KeyedGraph;
  readonly theirs: KeyedGraph;
  /** For an instance that ours created, the number that the same thing has in theirs. */
  readonly twins: ReadonlyMap<number, number>;
  /** The lowest number that the merge may give to an instance of its own. */
  nextId: number;
  /** Work is measured from here. From a trimmed base, all that is in a kept storey would seem to have been put there. */
  private readonly wholeBase: KeyedGraph;

  constructor(
    [base, ours, theirs]: Three<KeyedGraph>,
    private readonly random: Context["random"],
  ) {
    this.wholeBase = base;
    const created = createdIn(ours, base);
    this.twins = findTwins([base, ours, theirs], created);
    const numbers = new Map(this.twins);
    this.nextId = theirs.nextId;
    // Only a branch has numbers above those of the other side.
    for (const id of created) if (id >= theirs.nextId && !numbers.has(id)) numbers.set(id, this.nextId++);
    const renumbered = new Overlay(ours);
    renumber(renumbered, numbers);
    [this.base, this.ours, this.theirs] = [base, numbers.size > 0 ? renumbered : ours, theirs];
  }

  /** Makes ours another version, by the edits of a draft. */
  editOurs(edit: (draft: Draft) => void): void {
    const draft = new Draft(this.ours, this.random);
    draft.graph.nextId = this.nextId;
    edit(draft);
    this.nextId = draft.graph.nextId;
    this.ours = draft.graph;
  }

  /** Makes the deletion of these entities not land, nor that of what they need. Returns them all, each with its cause. */
  keep(ids: readonly number[], keeper: KeyedGraph, deleter: KeyedGraph): Map<number, number | undefined> {
    const { base } = this;
    const needs = (id: number): number[] => needsOf(keeper, id).filter((need) => !deleter.has(need));
    const kept = new Map([...reachedFrom(ids, needs)].filter(([id]) => base.has(id)));
    if (kept.size === 0) return kept;
    const draft = new Draft(base, this.random);
    draft.graph.nextId = Math.max(BASE_SCRATCH, base.nextId);
    remove(draft, kept.keys());
    this.base = draft.graph;
    return kept;
  }

  /** Has each deletion settled that meets work of the other side. Returns what theirs made within what is to go. */
  settleDeletions(conflicts: BranchConflicts): number[] {
    const { base, ours, theirs } = this;
    const content = new Content();
    const contested = (keeper: KeyedGraph, deleter: KeyedGraph): { kept: number[]; gone: number[] } => {
      const [kept, gone]: number[][] = [[], []];
      for (const id of numbersBetween(base, deleter)) {
        if (deleter.has(id) || !keeper.has(id) || !canBeContested(base, id)) continue;
        const lost = workOn(id, this.wholeBase, keeper, content);
        if (lost.length > 0) (conflicts.deletion(id, theirs, ours, lost) === (keeper === ours) ? kept : gone).push(id);
      }
      return { kept, gone };
    };
    const [byOurs, byTheirs] = [contested(theirs, ours), contested(ours, theirs)];
    const stay = new Set([
      ...this.keep(byOurs.kept, theirs, ours).keys(),
      ...this.keep(byTheirs.kept, ours, theirs).keys(),
    ]);
    const madeWithin = (gone: number[], keeper: KeyedGraph, deleter: KeyedGraph): number[] => {
      const made = (id: number): number[] => heldBy(keeper, id).filter((part) => !base.has(part) && !deleter.has(part));
      const going = gone.filter((id) => !stay.has(id));
      return [...reachedFrom(going, made).keys()].filter((id) => !base.has(id));
    };
    const stranded = madeWithin(byTheirs.gone, ours, theirs);
    if (stranded.length > 0) this.editOurs((draft) => remove(draft, stranded));
    return madeWithin(byOurs.gone, theirs, ours);
  }
}

/** An object, or a resource such as a material. Any other comes and goes with what uses it. */
function canBeContested(graph: KeyedGraph, id: number): boolean {
  const ifcClass = graph.classOf(id);
  if (!ifcClass || ifcClass.rooted) return isObject(graph, id);
  const { lasting, history, describing } = traitsOf(ifcClass);
  return lasting && !history && describing.length === 0;
}
