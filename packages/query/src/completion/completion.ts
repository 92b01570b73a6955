import { eachInSteps, type Steps } from "#formats";
import { type CompletionRequest, type Completions, ProblemError } from "#protocol";
import type { IfcClass } from "#schema";
import { type Found, Instance, Scalar, textIn } from "../paths/found.ts";
import type { Lookups } from "../paths/lookups.ts";
import { setsMatching } from "../paths/properties.ts";
import * as related from "../paths/related.ts";
import { walkPath } from "../paths/walk-path.ts";
import type { QueryIndex } from "../query-index.ts";
import { PATH_KEYWORDS, parsePath } from "../syntax/parse-path.ts";
import { FACTS, parseQuery, RELATIONS } from "../syntax/parse-query.ts";
import { quoteWord } from "../syntax/scanner.ts";
import { DEFAULT_CLASSES } from "../syntax/schema-names.ts";
import { type Typing, typingAt } from "./typing-place.ts";

type Option = Completions["options"][number];
/** Offers a text for one entity. */
type Offer = (kind: Option["kind"], text: string) => void;

const MAX_OPTIONS = 50;
/** Of more entities, this many are looked at, evenly spread, and no counts are given. */
const MAX_SAMPLE = 5000;
const KIND_ORDER: Option["kind"][] = ["class", "attribute", "relation", "set", "property", "value"];
const ALIASES = ["mat", "mats", "i", "types"];

/** What could stand at the caret, from what the entities selected so far have. A mistake earlier in the text is passed over. */
export function* complete(
  index: QueryIndex,
  request: CompletionRequest,
  users: readonly string[] = [],
): Steps<Completions> {
  const typing = typingAt(request);
  const ids = yield* selectedBy(index, typing.where);
  const stride = Math.ceil(ids.length / MAX_SAMPLE);
  const wanted = typing.typed.toLowerCase();
  const options = new Map<string, Option & { last?: number }>();
  const offerFor =
    (id?: number): Offer =>
    (kind, text) => {
      const known = options.get(text);
      if (!known && text.toLowerCase().includes(wanted)) options.set(text, { text, kind, last: id, count: id && 1 });
      else if (known?.count !== undefined && known.last !== id)
        Object.assign(known, { last: id, count: known.count + 1 });
    };
  offerWords(typing, users, offerFor());
  const offerOf = offererFor(index.lookups, typing);
  const sample = ids.filter((_, at) => at % stride === 0);
  yield* eachInSteps(sample, (id) => offerOf(id, offerFor(id)), 8);
  const listed = [...options.values()].map(({ text, kind, count }): Option => {
    return { text, kind, count: stride > 1 ? undefined : count };
  });
  if (typing.expects === "facet") listed.push(...(yield* classOptions(index.lookups, wanted)));
  const rank = ({ text }: Option): number =>
    text
      .toLowerCase()
      .replace(/^"|^ifc(?!$)/, "")
      .startsWith(wanted.replace(/^ifc/, ""))
      ? 0
      : 1;
  listed.sort(
    (a, b) =>
      rank(a) - rank(b) || KIND_ORDER.indexOf(a.kind) - KIND_ORDER.indexOf(b.kind) || (a.text < b.text ? -1 : 1),
  );
  return { start: typing.start, end: typing.end, options: listed.slice(0, MAX_OPTIONS) };
}

function unlessMistaken<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof ProblemError) return undefined;
    throw error;
  }
}

function* selectedBy(index: QueryIndex, where: string): Steps<number[]> {
  try {
    if (where.trim() !== "") return yield* index.selectInSteps(parseQuery(where));
  } catch (error) {
    if (!(error instanceof ProblemError)) throw error;
  }
  return yield* index.selectInSteps(parseQuery(DEFAULT_CLASSES.join(",")));
}

/** The classes of the model's objects and types, with their supertypes. */
function* classOptions(lookups: Lookups, wanted: string): Steps<Option[]> {
  const counts = new Map<IfcClass | undefined, number>();
  const count = (id: number): void => {
    for (let each = lookups.graph.classOf(id); each?.parent; each = each.parent)
      counts.set(each, (counts.get(each) ?? 0) + 1);
  };
  yield* eachInSteps(lookups.idsOf("IfcObjectDefinition"), count, 1024);
  return [...counts].flatMap(([ifcClass, count]): Option[] =>
    ifcClass?.name.toLowerCase().includes(wanted) ? [{ text: ifcClass.name, kind: "class", count }] : [],
  );
}

/** What does not depend on the entities. */
function offerWords({ expects, before }: Typing, users: readonly string[], offer: Offer): void {
  if (expects === "facet") for (const word of [...RELATIONS, ...FACTS, "query:"]) offer("relation", word);
  if (expects !== "value" || before === "changedSince") return;
  const words = before === "finding" ? ["error", "warning", "note"] : before === "changedBy" ? users : [];
  for (const word of words) offer("value", quoteWord(word));
  offer("value", "NULL");
}

function offererFor(lookups: Lookups, { expects, before, typed }: Typing): (id: number, offer: Offer) => void {
  const pathText = before.replace(
    /^query:\s*(?:"(.*)"|(.*))$/s,
    (_, quoted, bare) => bare ?? quoted.replaceAll('\\"', '"'),
  );
  const path = before === "" ? undefined : unlessMistaken(() => parsePath(pathText));
  const walk = (id: number): Found => (path ? (unlessMistaken(() => walkPath(lookups, id, path)) ?? null) : null);
  if (expects === "value") return (id, offer) => offerValues(relatedValues(lookups, id, before) ?? walk(id), offer);
  if (before === "") return (id, offer) => offerNames(lookups, id, offer, expects === "key", typed !== "");
  if (before === "classification" && expects === "key") {
    return (id, offer) => {
      for (const reference of related.referencesOf(lookups, id)) {
        const system = related.systemOf(lookups, reference);
        const name = system === undefined ? undefined : textIn(lookups.attribute(system, "Name"));
        if (name) offer("set", quoteWord(name));
      }
      offer("attribute", "Name");
    };
  }
  return (id, offer) => {
    for (const found of [walk(id)].flat()) {
      if (found instanceof Map) for (const name of found.keys()) offer("property", quoteWord(name));
      else if (found instanceof Instance && expects === "key") offerNames(lookups, found.id, offer, true, false);
    }
  };
}

function offerNames(lookups: Lookups, id: number, offer: Offer, inPath: boolean, withProperties: boolean): void {
  const ifcClass = lookups.graph.classOf(id);
  for (const { name, derived } of ifcClass?.attributes ?? []) if (!derived) offer("attribute", name);
  if (inPath && ifcClass?.rooted)
    for (const word of PATH_KEYWORDS) if (!ALIASES.includes(word)) offer("relation", word);
  for (const [name, properties] of setsMatching(lookups, id, undefined)) {
    const set = quoteWord(name);
    offer("set", set);
    if (withProperties) for (const property of properties.keys()) offer("property", `${set}.${quoteWord(property)}`);
  }
}

/** Undefined if `name` is not a relation. */
function relatedValues(lookups: Lookups, id: number, name: string): Found | undefined {
  const names = (ids: readonly (number | undefined)[]): Found =>
    ids.map((each) => (each === undefined ? null : lookups.attribute(each, "Name")));
  switch (name) {
    case "PredefinedType":
      return related.predefinedTypeOf(lookups, id);
    case "type":
      return names([lookups.typeOf(id)]);
    case "material":
      return names(related.materialsIn(lookups, related.materialOf(lookups, id)));
    case "classification":
      return related.referencesOf(lookups, id).map((each) => related.codeOf(lookups, each));
    case "group":
      return names(related.groupsOf(lookups, id));
    case "parent":
      return names(related.parentsOf(lookups, id));
    case "location": {
      const location = related.locationOf(lookups, id);
      return location === undefined ? null : names(related.enclosing(lookups, location));
    }
    default:
      return undefined;
  }
}

function offerValues(found: Found, offer: Offer): void {
  if (Array.isArray(found)) for (const each of found) offerValues(each, offer);
  if (!(found instanceof Scalar)) return;
  const { value } = found;
  offer("value", typeof value === "string" ? quoteWord(value) : String(value).toUpperCase());
}
