import { Ref, type Value } from "#formats";
import type { JsonValue, Path } from "#protocol";
import { isA, isEntity, type KeyedGraph } from "../graphs/keyed-graph.ts";
import { memberDelta } from "../graphs/writes.ts";
import { targetsOf } from "../merge/relationships.ts";
import { describe, sameJson } from "../reading/json.ts";
import { CLASSIFYING, type RelationshipKind, referredBy, type Tie, tiesOf } from "../reading/relations.ts";
import { CLASSIFICATIONS, codesOf, ownClassificationsOf } from "../reading/ties.ts";
import type { Reversal } from "./reversal.ts";
import { relatedBy, SINGLE, tiePath } from "./tie-paths.ts";

type Membership = readonly [relationship: number, member: number];

/**
 * Settles the fields that hold one tie, such as a container or the code in one system, where both versions changed
 * them. Merged member by member, an element would end up with both.
 */
export class TieContest {
  /** The ties of `now` that give way, and those of `was` that take their place. */
  readonly lost: Membership[] = [];
  readonly won: Membership[] = [];
  /** By member, the paths of the fields that are settled here. */
  private readonly settled = new Map<number, Set<string>>();

  constructor(
    private readonly reversal: Reversal,
    relationships: readonly number[],
  ) {
    const { was, made, changed } = reversal;
    const kinds = [...SINGLE.keys(), CLASSIFYING];
    for (const id of new Set([...relationships, ...changed])) {
      const kind = kinds.find(({ type }) => isA(was, id, type) || isA(made, id, type));
      if (!kind) continue;
      for (const member of this.concerned(id, kind)) {
        if (!was.has(member) || !reversal.now.has(member)) continue;
        if (kind === CLASSIFYING) this.settleCodes(member);
        else this.settleSingle(member, kind);
      }
    }
  }

  /** Whether the step's change to this member of a relationship of `graph` is to be taken back by itself. */
  follows(graph: KeyedGraph, id: number, member: number): boolean {
    const settled = this.settled.get(member);
    if (!settled && !this.reversal.isPartial) return true;
    const path = tiePath(graph, id);
    return !settled?.has(String(path)) && this.reversal.covers({ id: member, path }) !== "none";
  }

  /** The same for a relationship that has no list of members. */
  followsWhole(graph: KeyedGraph, id: number): boolean {
    const members = relatedBy(graph, id);
    return members.length === 0 ? !this.reversal.isPartial : members.every((member) => this.follows(graph, id, member));
  }

  private concerned(id: number, kind: RelationshipKind): number[] {
    const { was, made, content } = this.reversal;
    const [old, next] = [was, made].map((graph) => referredBy(graph, id, kind.members));
    const say = (graph: KeyedGraph): string => String(targetsOf(graph, id).map((to) => content.ofInstance(graph, to)));
    if (say(was) !== say(made)) return [...old, ...next];
    const { added, removed } = memberDelta(old, next);
    return [...added, ...removed];
  }

  private settleSingle(member: number, kind: RelationshipKind): void {
    const { was, made, now, content, draft } = this.reversal;
    const ties = [was, made, now].map((graph) => tiesOf(graph, member, kind));
    const targets = ties.map((each): Value => (each.length > 0 ? new Ref(each[0].target) : null));
    const [old, next, current] = [was, made, now].map((graph, at) => content.of(graph, targets[at]));
    // Edits within one and the same target, such as a layer set's usage, merge by attribute.
    if (old === next || new Set(ties.map((each) => each.at(0)?.target)).size === 1) return;
    const show = (graph: KeyedGraph, value: Value): JsonValue =>
      value instanceof Ref && isEntity(graph, value.id) ? graph.keyOf(value.id) : describe(graph, value);
    const path = [SINGLE.get(kind) ?? kind.type];
    const missing = ties[0].find(({ target }) => isEntity(was, target) && !draft.graph.has(target) && made.has(target));
    if (missing && current === next) {
      this.reversal.gone(missing.target);
      this.settle(member, path, () => false, [], []);
    } else if (current !== old && current !== next) {
      const wins = (): boolean =>
        this.reversal.conflict({ id: member, path }, show(now, targets[2]), show(was, targets[0])) && !missing;
      this.settle(member, path, wins, ties[2], ties[0]);
    }
  }

  private settleCodes(member: number): void {
    const { was, made, now } = this.reversal;
    const systems = [was, made, now].map((graph) => ownClassificationsOf(graph, member));
    for (const system of new Set([...systems[0].keys(), ...systems[1].keys()])) {
      const [old, next, current] = systems.map((codes) => codesOf(codes.get(system)));
      if (sameJson(old, next) || sameJson(current, next)) continue;
      const path = [CLASSIFICATIONS, system];
      const wins = (): boolean => !sameJson(old, current) && this.reversal.conflict({ id: member, path }, current, old);
      this.settle(member, path, wins, systems[2].get(system) ?? [], systems[0].get(system) ?? []);
    }
  }

  private settle(member: number, path: Path, wins: () => boolean, theirs: readonly Tie[], ours: readonly Tie[]): void {
    const settled = this.settled.get(member) ?? new Set();
    if (settled.has(String(path))) return;
    this.settled.set(member, settled.add(String(path)));
    if (!wins()) return;
    for (const { via } of theirs) this.lost.push([via, member]);
    for (const { via } of ours) this.won.push([via, member]);
  }
}
