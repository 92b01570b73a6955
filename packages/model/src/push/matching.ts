import { eachInSteps, filterInSteps, Ref, refsIn, type Steps } from "#formats";
import type { IdentityMatch } from "#protocol";
import { isA, isEntity, textOf } from "../graphs/keyed-graph.ts";
import { type MatchOptions, recognise } from "../identity/recognition.ts";
import { NONE } from "../merge/three-way.ts";
import { ownersOfSet } from "../reading/properties.ts";
import type { Side } from "./side.ts";

/** Two entities match if they have a key in common. */
type Keys = (side: Side, id: number) => string[];

const title = ({ graph }: Side, id: number): string => `${graph.keywordOf(id)} ${textOf(graph, id, "Name") ?? ""}`;

const globalId: Keys = (side, id) => [side.globalId(id)];
const soleGlobalId: Keys = (side, id) =>
  globalId(side, id).filter((text) => side.graph.withGlobalId(text).length === 1);
const globalIdAndTitle: Keys = (side, id) => [`${globalId(side, id)} ${title(side, id)}`];
const globalIdAndTag: Keys = (side, id) => [`${globalIdAndTitle(side, id)} ${textOf(side.graph, id, "Tag")}`];
const formerKeys: Keys = ({ graph }, id) => [graph.keyOf(id), ...graph.formerKeys(id).toReversed()];
const project: Keys = ({ graph }, id) => (isA(graph, id, "IfcProject") ? ["project"] : []);

const content: Keys = (side, id) => [String(side.content(id))];
const owner: Keys = (side, id) => ownersOfSet(side.graph, id).map((each) => `${side.token(each)} ${title(side, id)}`);
const ownerAndContent: Keys = (side, id) => {
  const hash = side.content(id);
  const owners = owner(side, id);
  return owners.length > 0 ? owners.map((key) => `${key} ${hash}`) : [String(hash)];
};

/** The class and name of a relationship, and what it ties its members to. */
function anchor(side: Side, id: number): string {
  const { graph } = side;
  const ends = (graph.classOf(id)?.attributes ?? []).flatMap(({ name, index }) => {
    const value = graph.attribute(id, index);
    const counts = value instanceof Ref && (isEntity(graph, value.id) || name.startsWith("Relating"));
    return counts ? [side.hash(value.id)] : [];
  });
  return `${title(side, id)} ${ends}`;
}

const anchorAndMember: Keys = (side, id) => {
  const start = anchor(side, id);
  const members = side.graph.args(id).flatMap((value) => (Array.isArray(value) ? refsIn(value) : []));
  return members.map((member) => `${start} ${side.hash(member)}`);
};
const anchorAlone: Keys = (side, id) => [anchor(side, id)];

/** The surest evidence comes first, and each kind builds on the matches of the one before. */
const EVIDENCE = [
  ["objects", [soleGlobalId, globalIdAndTag, globalIdAndTitle, globalId, project]],
  ["sets", [soleGlobalId, ownerAndContent, owner, globalId]],
  ["relationships", [soleGlobalId, content, anchorAndMember, anchorAlone, globalId]],
] as const;

/**
 * Gives the entities of `side` the tokens of those they match: in the base, or else among what the file added.
 * It returns the objects that `options` let it recognise under another GlobalId, and its guesses.
 */
export function* matchEntities(
  side: Side,
  base: Side,
  file?: Side,
  options: MatchOptions = {},
): Steps<IdentityMatch[]> {
  let matches: IdentityMatch[] = [];
  for (const [kind, evidence] of EVIDENCE) {
    yield* pair(side, side[kind], base, base[kind], evidence);
    if (file) {
      const added = yield* filterInSteps(file[kind], (id) => !file.isMatched(id));
      yield* pair(side, side[kind], file, added, evidence);
    }
    if (kind !== "objects") continue;
    if (file) {
      // The model may have taken a new GlobalId since the base, or have the one under which the file brings an object back.
      yield* pair(side, side.objects, base, base.objects, [formerKeys]);
      yield* pair(side, side.objects, file, file.objects, [soleGlobalId]);
    } else if (options.match) matches = yield* recognise(base, side, options.decisions ?? []);
  }
  return matches;
}

function* pair(side: Side, ids: number[], other: Side, candidates: number[], evidence: readonly Keys[]): Steps {
  let open = ids;
  let free = candidates;
  for (const keysOf of evidence) {
    open = yield* filterInSteps(open, (id) => !side.isMatched(id));
    const isFree = (id: number): boolean => side.twin(other, id) === NONE;
    free = yield* filterInSteps(free, isFree);
    if (open.length === 0 || free.length === 0) return;
    const byKey = new Map<string, number[]>();
    yield* eachInSteps(free.toReversed(), (id) => {
      for (const key of keysOf(other, id)) byKey.get(key)?.push(id) ?? byKey.set(key, [id]);
    });
    yield* eachInSteps(open, (id) => {
      for (const key of keysOf(side, id)) {
        const waiting = byKey.get(key) ?? [];
        let found = waiting.pop();
        while (found !== undefined && !isFree(found)) found = waiting.pop();
        if (found === undefined) continue;
        side.setToken(id, other.token(found));
        break;
      }
    });
  }
}
