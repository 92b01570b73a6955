import { eachInSteps, filterInSteps, type Steps } from "#formats";
import { say } from "#messages/conflicts";
import { type IdentityMatch, type MatchDecision, problemError } from "#protocol";
import { isGlobalId } from "../global-id.ts";
import { labelOf, textOf, typeName } from "../graphs/keyed-graph.ts";
import { NONE } from "../merge/three-way.ts";
import type { Side } from "../push/side.ts";
import { Features } from "./features.ts";
import {
  APPEARANCE,
  BY_PLACE,
  BY_RELATION,
  GUESSES,
  PLACE_AND_SHAPE,
  type Rule,
  type Signature,
  TAG,
} from "./rules.ts";

export interface MatchOptions {
  /** Whether to recognise the objects whose GlobalId changed. */
  readonly match?: boolean;
  /** Later ones overrule earlier ones. One about an object that needs no match is passed over. */
  readonly decisions?: readonly MatchDecision[];
}

/** A real model needs three or four. A limit keeps a long chain of look-alikes from costing its square. */
const MAX_ROUNDS = 8;
/** A signature may hash all of an element's geometry. */
const OBJECTS_PER_STEP = 16;
/** The model could not hold one of these in the place of another. */
const FAMILIES = ["IfcElement", "IfcProduct", "IfcTypeObject", "IfcGroup", "IfcProcess", "IfcResource", "IfcControl"];

type Groups = Map<string, number[]>;

/**
 * Matches the objects that the file lacks with those that are new in it. A sure match gives the file's object the
 * token of the base's. A guess is only listed.
 */
export function* recognise(base: Side, file: Side, decisions: readonly MatchDecision[]): Steps<IdentityMatch[]> {
  const gone = yield* filterInSteps(base.objects, (id) => file.twin(base, id) === NONE);
  // A GlobalId that is malformed or shared could not become a key.
  const isUsable = (globalId: string): boolean =>
    isGlobalId(globalId) &&
    file.graph.withGlobalId(globalId).length === 1 &&
    base.graph.withGlobalId(globalId).length === 0;
  const added = yield* filterInSteps(file.objects, (id) => !file.isMatched(id) && isUsable(file.globalId(id)));
  if (gone.length === 0 || added.length === 0) return [];
  yield* base.hashFaces();
  yield* file.hashFaces();
  return yield* new Recognition(base, file, new Set(gone), new Set(added)).run(decisions);
}

class Recognition {
  private readonly matches: IdentityMatch[] = [];
  private readonly denied = new Set<string>();
  private readonly was: Features;
  private readonly is: Features;

  /** `gone` and `added` lose each object that gets a match or a guess. */
  constructor(
    private readonly base: Side,
    private readonly file: Side,
    private readonly gone: Set<number>,
    private readonly added: Set<number>,
  ) {
    this.was = new Features(base, (id) => file.twin(base, id) !== NONE);
    this.is = new Features(file, (id) => file.isMatched(id));
  }

  *run(decisions: readonly MatchDecision[]): Steps<IdentityMatch[]> {
    yield* this.follow(decisions);
    yield* this.byTag();
    for (const rule of BY_PLACE) yield* this.apply(rule);
    for (let round = 0, found = -1; round < MAX_ROUNDS && found < this.matches.length; round++) {
      found = this.matches.length;
      for (const rule of BY_RELATION) yield* this.apply(rule);
    }
    yield* this.guessAmongAlike();
    for (const rule of GUESSES) yield* this.apply(rule);
    return this.matches;
  }

  private *follow(decisions: readonly MatchDecision[]): Steps {
    const { base, file, was, is } = this;
    const gone = new Map([...this.gone].map((id) => [base.graph.keyOf(id), id]));
    yield* eachInSteps(decisions.toReversed(), ({ from, to, same }) => {
      const [old = NONE, now = NONE] = [gone.get(from), file.graph.withGlobalId(to).at(0)];
      if (!same) this.denied.add(`${old} ${now}`);
      if (!this.isOpen(old, now)) return;
      if (FAMILIES.some((family) => was.is(old, family) !== is.is(now, family))) {
        const detail = say("classesApart", { old: labelOf(base.graph, old), now: labelOf(file.graph, now) });
        throw problemError("bad-request", detail);
      }
      this.pair(old, now, "reviewer");
    });
  }

  /** Some tools put a mark in the Tag, which is given anew or passed on. So a Tag needs something else to agree with it. */
  private *byTag(): Steps {
    const { was, is } = this;
    const pairs = yield* this.pairsBy(TAG, true);
    if (pairs.length === 0) return;
    const [oldPlaces, newPlaces] = yield* this.groupsBy(PLACE_AND_SHAPE);
    yield* eachInSteps(pairs, ([old, now]) => {
      const [from, to] = [textFor(PLACE_AND_SHAPE, was, old), textFor(PLACE_AND_SHAPE, is, now)];
      const agree = (["name", "type", "place", "shape"] as const).some(
        (feature) => was[feature](old) !== "" && was[feature](old) === is[feature](now),
      );
      let doubt: string | undefined;
      if (from !== to && (newPlaces.has(from) || oldPlaces.has(to))) doubt = say("tagButOtherElement");
      else if (!agree) doubt = say("tagOnly");
      this.pair(old, now, "tag", doubt);
    });
  }

  private *apply({ by, signature, amongAll, doubt }: Rule): Steps {
    yield* eachInSteps(yield* this.pairsBy(signature, amongAll), ([old, now]) => this.pair(old, now, by, doubt));
  }

  /** Nothing tells these apart, so they are offered in the order of their files. */
  private *guessAmongAlike(): Steps {
    const [olds, news] = yield* this.groupsBy(APPEARANCE);
    yield* eachInSteps(olds, ([text, ids]) => {
      const others = news.get(text) ?? [];
      const doubt =
        ids.length + others.length > 2
          ? say("lookAlikes", { n: ids.length, inFile: others.length })
          : say("otherRelations");
      for (const [at, old] of ids.entries())
        if (this.isOpen(old, others[at])) this.pair(old, others[at], "place", doubt);
    });
  }

  private *pairsBy(signature: Signature, amongAll = false): Steps<[old: number, now: number][]> {
    const [olds, news] = yield* this.groupsBy(signature, amongAll);
    const pairs: [number, number][] = [];
    yield* eachInSteps(olds, ([text, ids]) => {
      const others = news.get(text);
      if (ids.length === 1 && others?.length === 1 && this.isOpen(ids[0], others[0])) pairs.push([ids[0], others[0]]);
    });
    return pairs;
  }

  private *groupsBy(signature: Signature, amongAll = false): Steps<[Groups, Groups]> {
    if (this.gone.size === 0 || this.added.size === 0) return [new Map(), new Map()];
    return [
      yield* grouped(amongAll ? this.base.objects : this.gone, this.was, signature),
      yield* grouped(amongAll ? this.file.objects : this.added, this.is, signature),
    ];
  }

  private isOpen(old: number, now: number): boolean {
    return this.gone.has(old) && this.added.has(now) && !this.denied.has(`${old} ${now}`);
  }

  private pair(old: number, now: number, by: IdentityMatch["by"], doubt?: string): void {
    const { base, file } = this;
    this.gone.delete(old);
    this.added.delete(now);
    if (doubt === undefined) file.setToken(now, base.token(old));
    const [type, name] = [typeName(file.graph, now), textOf(file.graph, now, "Name") ?? null];
    this.matches.push({ from: base.graph.keyOf(old), to: file.globalId(now), type, name, by, ...(doubt && { doubt }) });
  }
}

/** Empty where the signature says nothing. */
function textFor(signature: Signature, features: Features, id: number): string {
  const parts = signature(features, id);
  return parts ? JSON.stringify(parts) : "";
}

function* grouped(ids: Iterable<number>, features: Features, signature: Signature): Steps<Groups> {
  const groups: Groups = new Map();
  const add = (id: number): void => {
    const text = textFor(signature, features, id);
    if (text !== "") groups.get(text)?.push(id) ?? groups.set(text, [id]);
  };
  yield* eachInSteps(ids, add, OBJECTS_PER_STEP);
  return groups;
}
