import { Ref, refsIn, type Value } from "#formats";
import type { Field, JsonValue, Path } from "#protocol";
import { isEntity, type KeyedGraph } from "../graphs/keyed-graph.ts";
import { Multimap } from "../graphs/multimap.ts";
import { describe, sameJson } from "../reading/json.ts";
import { type RelationshipKind, type Tie, tiesOf } from "../reading/relations.ts";
import {
  CLASSIFICATIONS,
  type Classification,
  CODE_ATTRIBUTES,
  classificationsOf,
  codesOf,
  KEY_FIELDS,
  KEY_LIST_FIELDS,
  TITLE_FIELDS,
  titleOf,
} from "../reading/ties.ts";

/** Deeper than any real chain of resources. */
const MAX_PATH = 64;

interface Edit {
  readonly path: Path;
  readonly before: JsonValue;
  readonly after: JsonValue;
}

/**
 * Compares an entity's classifications, documents, host and other ties in two revisions. It goes by what they say, so
 * a reference that gives way to an equal one is no change, and a commit and a diff agree.
 */
export class TieFields {
  /** For each pair of resources, since thousands of elements may share one. */
  private readonly edits = new Map<string, Edit[]>();

  constructor(
    private readonly before: KeyedGraph,
    private readonly after: KeyedGraph,
  ) {}

  /** `old` and `now` are its numbers in the two revisions. */
  of(old: number, now: number): Field[] {
    const { before, after } = this;
    return [
      ...this.classifications(old, now),
      ...[...TITLE_FIELDS].flatMap(([name, kind]) => this.titles(name, kind, old, now)),
      ...KEY_FIELDS.flatMap(([name, read]) => this.key(name, read(before, old), read(after, now))),
      ...KEY_LIST_FIELDS.flatMap(([name, read]) => this.keys(name, read(before, old), read(after, now))),
    ];
  }

  private classifications(old: number, now: number): Field[] {
    const [was, is] = [classificationsOf(this.before, old), classificationsOf(this.after, now)];
    return [...new Set([...was.keys(), ...is.keys()])].flatMap((system) =>
      this.codes([CLASSIFICATIONS, system], was.get(system) ?? [], is.get(system) ?? []),
    );
  }

  private codes(path: Path, was: Classification[], is: Classification[]): Field[] {
    const { pairs, left, joined } = pairUp(was, is, ({ code }) => code);
    const fields = pairs.flatMap(([old, now]) => this.within(path, old, now));
    const [before, after] = [codesOf(was), codesOf(is)];
    if (sameJson(before, after)) return fields;
    // Another code has another name, but its place in the system's tree says nothing more.
    const implied: unknown[] = [...CODE_ATTRIBUTES, "NotationFacets", "ReferencedSource"];
    const particulars = left.length === 1 && joined.length === 1 ? this.within(path, left[0], joined[0]) : [];
    return [
      { path, before, after, via: this.via(left[0], joined[0]) },
      ...particulars.filter((field) => field.path.length > path.length && !implied.includes(field.path[path.length])),
      ...fields,
    ];
  }

  private titles(name: string, kind: RelationshipKind, old: number, now: number): Field[] {
    const read = (graph: KeyedGraph, id: number): Labelled[] =>
      tiesOf(graph, id, kind).map((tie) => ({ ...tie, label: titleOf(graph, tie.target) }));
    const { pairs, left, joined } = pairUp(read(this.before, old), read(this.after, now), ({ label }) => label);
    return [
      ...this.members(name, left, joined),
      ...pairs.flatMap(([was, is]) => this.within([name, is.label], was, is)),
    ];
  }

  private key(name: string, old?: Tie, now?: Tie): Field[] {
    const [before, after] = [old ? this.before.keyOf(old.target) : null, now ? this.after.keyOf(now.target) : null];
    return before === after || old?.target === now?.target
      ? []
      : [{ path: [name], before, after, via: this.via(old, now) }];
  }

  private keys(name: string, was: Tie[], is: Tie[]): Field[] {
    const keyed = (graph: KeyedGraph, ties: Tie[]): Labelled[] =>
      ties.map((tie) => ({ ...tie, label: graph.keyOf(tie.target) }));
    // A target that took another GlobalId is still the same.
    const latest = ({ target, label }: Labelled): string => (this.after.has(target) ? this.after.keyOf(target) : label);
    const { left, joined } = pairUp(keyed(this.before, was), keyed(this.after, is), latest);
    return this.members(name, left, joined);
  }

  private members(name: string, left: Labelled[], joined: Labelled[]): Field[] {
    return [
      ...left.map((tie) => ({ path: [name], added: [], removed: [tie.label], via: this.via(tie) })),
      ...joined.map((tie) => ({ path: [name], added: [tie.label], removed: [], via: this.via(undefined, tie) })),
    ];
  }

  private via(old?: Tie, now?: Tie): string | undefined {
    return now ? this.after.keyOf(now.via) : old && this.before.keyOf(old.via);
  }

  /** How the resource of one tie differs from that of the other. */
  private within(path: Path, old: Tie, now: Tie): Field[] {
    const pair = `${old.target} ${now.target}`;
    const edits = this.edits.get(pair) ?? this.compare(new Ref(old.target), new Ref(now.target), [], new Set());
    this.edits.set(pair, edits);
    return edits.map((edit) => ({ ...edit, path: [...path, ...edit.path], via: this.via(old, now) }));
  }

  private compare(old: Value, now: Value, path: Path, seen: Set<string>): Edit[] {
    const { before, after } = this;
    if (old instanceof Ref && now instanceof Ref && !isEntity(after, now.id)) {
      const [ifcClass, pair] = [after.classOf(now.id), `${old.id} ${now.id}`];
      if (seen.has(pair) || path.length > MAX_PATH) return [];
      seen.add(pair);
      if (ifcClass && ifcClass === before.classOf(old.id)) {
        return ifcClass.attributes.flatMap(({ name, index }) =>
          this.compare(before.attribute(old.id, index), after.attribute(now.id, index), [...path, name], seen),
        );
      }
    }
    if (Array.isArray(old) && Array.isArray(now) && old.length === now.length && refsIn(now).length > 0) {
      return now.flatMap((item, position) => this.compare(old[position], item, [...path, position], seen));
    }
    const edit = { path, before: describe(before, old), after: describe(after, now) };
    return sameJson(edit.before, edit.after) ? [] : [edit];
  }
}

interface Labelled extends Tie {
  readonly label: string;
}

/** Pairs ties of the same label, first those that have the same target too. */
function pairUp<T extends Tie>(
  was: readonly T[],
  is: readonly T[],
  labelOf: (tie: T) => string,
): { pairs: [T, T][]; left: T[]; joined: T[] } {
  const [left, joined] = [new Set(was), new Set(is)];
  const pairs: [T, T][] = [];
  for (const identity of [(tie: T): string => `${tie.target} ${labelOf(tie)}`, labelOf]) {
    const candidates = new Multimap<string, T>();
    for (const old of left) candidates.add(identity(old), old);
    for (const now of joined) {
      const [old] = candidates.get(identity(now)) ?? [];
      if (!old) continue;
      candidates.delete(identity(now), old);
      pairs.push([old, now]);
      left.delete(old);
      joined.delete(now);
    }
  }
  return { pairs, left: [...left], joined: [...joined] };
}
