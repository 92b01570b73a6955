import { Ref, refsIn, type Value } from "#formats";
import { underlying } from "#schema";
import type { Graph } from "../graph.ts";
import { isA, isEntity, type KeyedGraph } from "../graphs/keyed-graph.ts";
import { memberDelta } from "../graphs/writes.ts";
import { isRelationship, leave, memberListOf, membersIn, SINGLE_TIES, targetsOf } from "../merge/relationships.ts";
import { outcomeOf } from "../merge/three-way.ts";
import { isSet } from "../merge/traits.ts";
import { erase } from "../ops/deletion.ts";
import { attach } from "../ops/relating.ts";
import { describe, sameJson } from "../reading/json.ts";
import { nameOf, ownersOfSet } from "../reading/properties.ts";
import {
  CLASSIFYING,
  FILLING,
  PROJECTING,
  PROPERTIES,
  type RelationshipKind,
  referredBy,
  referrersBy,
  tiesOf,
  VOIDING,
} from "../reading/relations.ts";
import { CLASSIFICATIONS, codesOf, ownClassificationsOf } from "../reading/ties.ts";
import type { Restorer } from "./restorer.ts";
import type { Reversal } from "./reversal.ts";
import type { ValueReverter } from "./values.ts";

/** An entity has at most one of each of these, under this name in a change. It is not whole without it. */
const SINGLE = new Map<RelationshipKind, string>([
  ...SINGLE_TIES,
  [VOIDING, "host"],
  [FILLING, "opening"],
  [PROJECTING, "host"],
]);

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
      if (now.has(id)) this.spareReturners(id);
    }
    const joins: [owner: number, sets: number[]][] = [];
    for (const owner of owners) {
      if (!draft.graph.has(owner) || !was.has(owner)) continue;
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
    const deltas = ids.map((id) => ({ id, ...memberDelta(membersIn(was, id), membersIn(made, id)) }));
    for (const id of ids) this.checkSingle(id);
    for (const { id, added, removed } of deltas) {
      if (!isA(was, id, CLASSIFYING.type) && !isA(made, id, CLASSIFYING.type)) continue;
      for (const member of [...added, ...removed]) this.checkCodes(member);
    }
    for (const { id, added } of deltas) {
      for (const member of added) {
        // What the commit created leaves its relationships when it goes.
        if (was.has(member) || !made.has(member)) for (const via of this.holders(id, member)) this.leave(via, member);
      }
      if (!was.has(id) && !memberListOf(made, id) && draft.graph.has(id)) erase(draft, [id]);
    }
    for (const { id, removed } of deltas) {
      if (!was.has(id)) continue;
      const returning = [...removed].filter((member) => draft.graph.has(member) || !was.has(member));
      if (returning.length > 0) this.join(id, returning);
      else if (!made.has(id) && !draft.graph.has(id) && membersIn(was, id).length === 0) this.restoreWhole(id);
      if (made.has(id)) this.reorder(id);
    }
    for (const id of this.left) if (draft.graph.has(id) && membersIn(draft.graph, id).length === 0) erase(draft, [id]);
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

  private checkSingle(id: number): void {
    const { reversal } = this;
    const { was, made, now, content } = reversal;
    for (const [kind, name] of SINGLE) {
      if (!isA(was, id, kind.type) && !isA(made, id, kind.type)) continue;
      const { added, removed } = memberDelta(referredBy(was, id, kind.members), referredBy(made, id, kind.members));
      for (const member of [...added, ...removed]) {
        if (!was.has(member) || !now.has(member) || !made.has(member)) continue;
        const targetIn = (graph: KeyedGraph): Value => {
          const tie = tiesOf(graph, member, kind).at(0);
          return tie ? new Ref(tie.target) : null;
        };
        const [old, next, current] = [was, made, now].map((graph) => content.of(graph, targetIn(graph)));
        if (current === old || current === next) continue;
        const show = (graph: KeyedGraph, value = targetIn(graph)): ReturnType<typeof describe> =>
          value instanceof Ref && isEntity(graph, value.id) ? graph.keyOf(value.id) : describe(graph, value);
        reversal.conflict({ id: member, path: [name] }, show(now), show(was));
      }
    }
  }

  /** A code does not come back beside one that later work gave the element in the same system. */
  private checkCodes(member: number): void {
    const { was, made, now } = this.reversal;
    if (![was, made, now].every((graph) => graph.has(member))) return;
    const systems = [was, made, now].map((graph) => ownClassificationsOf(graph, member));
    for (const system of systems[0].keys()) {
      const [old, next, current] = systems.map((codes) => codesOf(codes.get(system)));
      if (outcomeOf([next, old, current], sameJson) !== "conflicts") continue;
      this.reversal.conflict({ id: member, path: [CLASSIFICATIONS, system] }, current, old);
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
    const isLater = (via: number): boolean => now.has(via) && !was.has(via) && membersIn(draft.graph, via).length > 0;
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
