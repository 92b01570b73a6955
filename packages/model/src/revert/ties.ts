import { Ref, refsIn } from "#formats";
import { underlying } from "#schema";
import type { Graph } from "../graph.ts";
import { isA, isEntity, type KeyedGraph } from "../graphs/keyed-graph.ts";
import { memberDelta } from "../graphs/writes.ts";
import { isRelationship, leave, memberListOf, membersIn, targetsOf } from "../merge/relationships.ts";
import { isSet } from "../merge/traits.ts";
import { erase } from "../ops/deletion.ts";
import { attach } from "../ops/relating.ts";
import { nameOf, ownersOfSet } from "../reading/properties.ts";
import { PROPERTIES, referredBy, referrersBy, tiesOf } from "../reading/relations.ts";
import type { Restorer } from "./restorer.ts";
import type { Reversal } from "./reversal.ts";
import { TieContest } from "./tie-contest.ts";
import { SINGLE } from "./tie-paths.ts";
import type { ValueReverter } from "./values.ts";

const setsOf = (graph: Graph, owner: number): number[] => [
  ...new Set(tiesOf(graph, owner, PROPERTIES).map(({ target }) => target)),
];

/**
 * Takes back what a commit did to relationships, member by member, since others join and leave them meanwhile. A push
 * merges relationships like any entity, because it has matched them by what they tie. Here a number is the only match,
 * and later work may have tied the same things by another relationship.
 */
export class TieReverter {
  private readonly left = new Set<number>();

  constructor(
    private readonly reversal: Reversal,
    private readonly restorer: Restorer,
    private readonly values: ValueReverter,
  ) {}

  /** The property sets of each object that the commit gave a set, took one from, or edited a set of. */
  revertSets(): void {
    const { was, made, now, draft, relationships, changed } = this.reversal;
    const owners = new Set<number>();
    for (const id of relationships) {
      if (!isA(was, id, PROPERTIES.type) && !isA(made, id, PROPERTIES.type)) continue;
      const [old, next] = [membersIn(was, id), membersIn(made, id)];
      const { added, removed } = memberDelta(old, next);
      const retargeted = String(targetsOf(was, id)) !== String(targetsOf(made, id));
      for (const owner of retargeted ? [...old, ...next] : [...added, ...removed]) owners.add(owner);
    }
    for (const id of changed) {
      if (!isSet(made, id)) continue;
      for (const owner of ownersOfSet(made, id)) owners.add(owner);
      if (now.has(id) && !this.reversal.isPartial) this.spareReturners(id);
    }
    const joins: [owner: number, sets: number[]][] = [];
    for (const owner of owners) {
      if (!draft.graph.has(owner) || !was.has(owner)) continue;
      if (this.reversal.covers({ id: owner, path: [] }) === "none") continue;
      const current = setsOf(draft.graph, owner);
      const wanted = this.values.members([setsOf(made, owner), setsOf(was, owner), current], { id: owner, path: [] });
      for (const { target, via } of tiesOf(draft.graph, owner, PROPERTIES)) {
        if (!wanted.includes(target)) this.leave(via, owner);
      }
      joins.push([owner, wanted]);
    }
    for (const [owner, wanted] of joins) this.giveSets(owner, wanted);
  }

  revertOthers(): void {
    const { was, made, draft, relationships } = this.reversal;
    const ids = relationships.filter((id) =>
      [was, made].some((graph) => isRelationship(graph, id) && !isA(graph, id, PROPERTIES.type)),
    );
    const contest = new TieContest(this.reversal, ids);
    const deltas = ids.map((id) => {
      const { added, removed } = memberDelta(membersIn(was, id), membersIn(made, id));
      const among = (graph: KeyedGraph, members: ReadonlySet<number>): number[] =>
        [...members].filter((member) => contest.follows(graph, id, member));
      return { id, added: among(made, added), removed: among(was, removed) };
    });
    for (const [via, member] of contest.lost) {
      if (memberListOf(draft.graph, via)) this.leave(via, member);
      else erase(draft, [via]);
    }
    for (const { id, added } of deltas) {
      for (const member of added) {
        // What the commit created leaves its relationships when it goes.
        if (was.has(member) || !made.has(member)) for (const via of this.holders(id, member)) this.leave(via, member);
      }
      if (!was.has(id) && !memberListOf(made, id) && draft.graph.has(id) && contest.followsWhole(made, id))
        erase(draft, [id]);
    }
    for (const { id, removed } of deltas) {
      if (!was.has(id)) continue;
      const returning = removed.filter((member) => draft.graph.has(member) || !was.has(member));
      if (returning.length > 0) this.join(id, returning);
      else if (!made.has(id) && !draft.graph.has(id) && membersIn(was, id).length === 0) {
        if (contest.followsWhole(was, id)) this.restoreWhole(id);
      }
      if (made.has(id) && this.reversal.covers({ id, path: [] }) === "all") this.reorder(id);
    }
    for (const [via, member] of contest.won) this.tieAgain(via, member);
    for (const id of this.left) if (draft.graph.has(id) && membersIn(draft.graph, id).length === 0) erase(draft, [id]);
  }

  /** Ties a member as relationship `id` of `was` does. */
  tieAgain(id: number, member: number): void {
    const { was, draft } = this.reversal;
    if (memberListOf(was, id)) this.join(id, [member]);
    else if (!draft.graph.has(id)) this.restoreWhole(id);
  }

  /** By the relationship that tied each before the commit, where that brings no other set along. */
  private giveSets(owner: number, wanted: readonly number[]): void {
    const { was, draft } = this.reversal;
    const oldTies = tiesOf(was, owner, PROPERTIES);
    // From IFC4 on, one relationship may carry several sets, so giving one set can give the next.
    const areBundled = new Set(oldTies.map(({ via }) => via)).size < oldTies.length;
    let present = setsOf(draft.graph, owner);
    for (const set of wanted) {
      if (present.includes(set)) continue;
      const old = oldTies.find(({ target }) => target === set);
      const fits = old && targetsOf(was, old.via).every((each) => wanted.includes(each) && !present.includes(each));
      if (fits) this.join(old.via, [owner]);
      else attach(draft, PROPERTIES, owner, set);
      if (areBundled) present = setsOf(draft.graph, owner);
    }
  }

  /** Whoever had a set of their own at the commit, and came back to this one since, keeps what they have. */
  private spareReturners(set: number): void {
    const { made, now, draft } = this.reversal;
    const owners = new Set(ownersOfSet(made, set));
    let copy: number | undefined;
    for (const owner of ownersOfSet(now, set)) {
      if (owners.has(owner) || owner >= made.nextId) continue;
      const hadOwn = setsOf(made, owner).some((other) => nameOf(made, other) === nameOf(made, set));
      const ties = tiesOf(now, owner, PROPERTIES).filter(({ target }) => target === set);
      if ((made.has(owner) && !hadOwn) || ties.some(({ via }) => targetsOf(now, via).length > 1)) continue;
      for (const { via } of ties) {
        copy ??= draft.copy(set);
        this.leave(via, owner);
        attach(draft, PROPERTIES, owner, copy);
      }
    }
  }

  /** The relationships that now tie `member` as `id` did in `graph`. */
  private holders(id: number, member: number, graph = this.reversal.made): number[] {
    const { draft, content, now } = this.reversal;
    const list = memberListOf(graph, id);
    const type = graph.classOf(id)?.name;
    if (!list || !type) return [];
    const say = (source: KeyedGraph, via: number): string =>
      String(targetsOf(source, via).map((target) => content.ofInstance(source, target)));
    const all = referrersBy(draft.graph, member, type, list.name);
    return all.includes(id) ? [id] : all.filter((via) => now.has(via) && say(now, via) === say(graph, id));
  }

  private leave(id: number, member: number): void {
    leave(this.reversal.draft, id, member);
    this.left.add(id);
  }

  /** Ties members again as relationship `id` did before the commit. */
  private join(id: number, members: readonly number[]): void {
    const { reversal, restorer } = this;
    const { was, now, draft } = reversal;
    const list = memberListOf(was, id);
    const ofSets = isA(was, id, PROPERTIES.type);
    const joining = ofSets ? members : members.filter((member) => this.holders(id, member, was).length === 0);
    const oldTargets = targetsOf(was, id);
    if (!list || joining.length === 0 || !this.canStand(id, oldTargets)) return;
    const targets = oldTargets.map((target) => restorer.instance(target));
    const fits = (via: number): boolean =>
      draft.graph.keywordOf(via) === was.keywordOf(id) && String(targetsOf(draft.graph, via)) === String(targets);
    if (draft.graph.has(id) && !fits(id) && membersIn(draft.graph, id).length === 0) draft.delete(id);
    // IFC allows a type, or an IFC2X3 group, only one relationship, and later work may have made another.
    const stays = (member: number): boolean => was.has(member) || !reversal.made.has(member);
    const isLater = (via: number): boolean => now.has(via) && !was.has(via) && membersIn(draft.graph, via).some(stays);
    const others = (): number[] => [...draft.graph.referrers(targets[0])].map(({ source }) => source).filter(isLater);
    const standIn = restorer.successorOf(id);
    const home =
      [id, standIn].find(fits) ??
      (targets.length > 0
        ? others()
            .sort((a, b) => a - b)
            .find(fits)
        : undefined);
    if (home === undefined) {
      restorer.rebuild(id, draft.graph.has(id), new Map([[list.index, joining.map((member) => new Ref(member))]]));
    } else for (const member of joining) draft.addMember(home, list, member);
  }

  private restoreWhole(id: number): void {
    const { was, draft } = this.reversal;
    const ends = refsIn(was.args(id).slice(2)).filter((end) => isEntity(was, end));
    const kind = [...SINGLE.keys()].find(({ type }) => isA(was, id, type));
    const members = kind ? referredBy(was, id, kind.members) : [];
    if (members.some((member) => !draft.graph.has(member))) return;
    if (kind && members.some((member) => tiesOf(draft.graph, member, kind).length > 0)) return;
    if (this.canStand(id, ends)) this.restorer.rebuild(id, false);
  }

  /** A relationship to something that is gone stays gone, unless its members are not whole without it. */
  private canStand(id: number, ends: readonly number[]): boolean {
    const { reversal, restorer } = this;
    const missing = ends.filter((end) => !restorer.available(end));
    if (missing.length === 0) return true;
    if ([...SINGLE.keys()].some(({ type }) => isA(reversal.was, id, type)))
      for (const end of missing) reversal.gone(end);
    return false;
  }

  /** Puts the members of a list back in their old order, in the positions that they hold among later ones. */
  private reorder(id: number): void {
    const { was, made, now, draft } = this.reversal;
    const list = memberListOf(draft.graph, id);
    if (!list || underlying(list.type).kind !== "list") return;
    const [old, next, later, current] = [was, made, now, draft.graph].map((graph) => membersIn(graph, id));
    const among = (ids: number[], others: number[]): number[] => {
      const set = new Set(others);
      return ids.filter((member) => set.has(member));
    };
    // An order that later work chose stands.
    if (String(among(next, later)) !== String(among(later, next))) return;
    const ordered = among(old, current);
    const moving = new Set(ordered);
    let at = 0;
    const members = current.map((member) => new Ref(moving.has(member) ? (ordered[at++] ?? member) : member));
    draft.set(id, list.index, members);
  }
}
