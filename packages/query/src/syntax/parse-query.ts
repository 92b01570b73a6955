import { say } from "#messages/queries";
import { MAX_QUERY_LENGTH, nearMatches } from "#protocol";
import { mistakeAt, type Place, unknownName } from "./mistake.ts";
import { type ColumnPath, type ParseOptions, parsePathWithin, withWildcard } from "./parse-path.ts";
import type { Pattern } from "./pattern.ts";
import { parseQuantity, type Quantity, suffixOf, UNIT_SYMBOLS } from "./quantity.ts";
import { quoteWord, Scanner, type Word } from "./scanner.ts";
import { allSchemas } from "./schema-names.ts";

export const RELATIONS = ["type", "material", "classification", "location", "group", "parent"] as const;
export const FACTS = ["changedBy", "changedSince", "finding"] as const;
export type Relation = (typeof RELATIONS)[number];
export type Fact = (typeof FACTS)[number];

export interface Comparison {
  readonly operator: "=" | "*=" | ">" | ">=" | "<" | "<=";
  readonly negated: boolean;
  readonly value: string | Pattern | boolean | null;
  /** Where the value reads as a number. */
  readonly quantity?: Quantity;
  /** Of the value. */
  readonly place: Place;
}

/** Adds entities to its group, or with `negated` takes them away. */
export interface Source {
  readonly kind: "class" | "instance";
  readonly negated: boolean;
  readonly name: Word;
}

/** Narrows its group. */
export type Filter = { readonly comparison: Comparison } & (
  | { readonly kind: "attribute"; readonly name: Word }
  | { readonly kind: "property"; readonly set: Word; readonly name: Word }
  | { readonly kind: "path"; readonly path: ColumnPath }
  | { readonly kind: "relation"; readonly relation: Relation }
  | { readonly kind: "fact"; readonly fact: Fact }
);

export type Facet = Source | Filter;

export interface Query {
  readonly text: string;
  /** The result is the union of the groups. The facets of each apply from left to right. */
  readonly groups: readonly (readonly Facet[])[];
  readonly anySchema: boolean;
  /** Which `QueryFacts` it cannot be answered without. */
  readonly needs: { readonly history: boolean; readonly findings: boolean };
}

const BARE_NAME = /\*(?!=)|[^,.=><*!\s]+/y;
const BARE_SOURCE = /[\w$]+(?=\s*(?:[,+]|$))/y;
const BARE_PATH = /(?:[^,=><*!\s]|\*(?!=))+/y;
const BARE_VALUE = /[^,=><*!\s]+/y;
const GLOBAL_ID = /^[0-3][\w$]{21}$/;
const SPECIAL = new Map([
  ["NULL", null],
  ["TRUE", true],
  ["FALSE", false],
]);

export const isSource = (facet: Facet): facet is Source => facet.kind === "class" || facet.kind === "instance";

export function parseQuery(text: string, options: ParseOptions = {}): Query {
  if (text.length > MAX_QUERY_LENGTH) {
    const place = { source: text.slice(0, MAX_QUERY_LENGTH), start: MAX_QUERY_LENGTH, end: MAX_QUERY_LENGTH };
    throw mistakeAt(place, say("queryLong", { max: MAX_QUERY_LENGTH }));
  }
  const scanner = new Scanner(text);
  const groups: Facet[][] = [];
  do {
    const facets: Facet[] = [];
    do facets.push(readSource(scanner) ?? readFilter(scanner, options));
    while (scanner.take(/,/y));
    groups.push(facets);
  } while (scanner.take(/\+/y));
  if (!scanner.done) throw scanner.expected(say("commaAfterValue"));
  const facts = groups.flat().flatMap((facet) => (facet.kind === "fact" ? [facet.fact] : []));
  const needs = { history: facts.some((fact) => fact !== "finding"), findings: facts.includes("finding") };
  return { text, groups, anySchema: options.anySchema ?? false, needs };
}

function readSource(scanner: Scanner): Source | undefined {
  const negated = scanner.take(/!/y) !== undefined;
  const text = scanner.take(BARE_SOURCE);
  if (text === undefined) {
    if (negated) throw scanner.expected(say("negated"));
    return undefined;
  }
  const name = { text, quoted: false, place: scanner.placeFrom(scanner.at - text.length) };
  if (GLOBAL_ID.test(text)) return { kind: "instance", negated, name };
  if (/^ifc/i.test(text)) return { kind: "class", negated, name };
  const classes = allSchemas().flatMap((schema) => schema.classes.map((each) => each.name));
  throw mistakeAt(name.place, say("bareWord", { text }), nearMatches(text, classes));
}

function readFilter(scanner: Scanner, options: ParseOptions): Filter {
  if (scanner.take(/query:/y)) {
    const { text, place, pattern } = scanner.word(BARE_PATH, say("path"));
    if (pattern) throw mistakeAt(place, say("quotePath"));
    return { kind: "path", path: parsePathWithin(text, options, place), comparison: readComparison(scanner) };
  }
  const first = withWildcard(scanner.word(BARE_NAME, say("facet")));
  if (scanner.take(/\./y)) {
    const name = withWildcard(scanner.word(BARE_NAME, say("propertyName")));
    return { kind: "property", set: first, name, comparison: readComparison(scanner) };
  }
  if (first.pattern) throw scanner.expected(say("dotAndProperty"));
  if (/^Ifc[A-Z]/.test(first.text) && !/^\s*[!=<>*]/.test(scanner.text.slice(scanner.at))) {
    throw scanner.expected(say("comma"));
  }
  const comparison = readComparison(scanner);
  if (first.quoted || !/^[a-z]/.test(first.text)) return { kind: "attribute", name: first, comparison };
  const relation = RELATIONS.find((each) => each === first.text);
  if (relation) return { kind: "relation", relation, comparison };
  const fact = FACTS.find((each) => each === first.text);
  if (fact) return { kind: "fact", fact, comparison };
  if (/^(storey|level|floor|space|container|building|site)$/.test(first.text)) {
    throw mistakeAt(first.place, say("noSuchRelation", { text: first.text }), ["location"]);
  }
  const known = [...RELATIONS, ...FACTS, "Name", "Description", "Tag", "GlobalId", "ObjectType", "PredefinedType"];
  throw unknownName(first.place, (name) => say("noRelationNamed", { name }), first.text, known);
}

function readComparison(scanner: Scanner): Comparison {
  const written = scanner.take(/!?\*?=|[<>]=?/y);
  if (written === undefined) throw scanner.expected(say("operator"));
  const negated = written.startsWith("!");
  const operator = written.replace("!", "") as Comparison["operator"];
  const word = scanner.word(BARE_VALUE, say("value"));
  const text = word.quoted || word.pattern ? word.text : withUnit(scanner, word.text);
  const place = scanner.placeFrom(word.place.start);
  const special = word.quoted ? undefined : SPECIAL.get(text);
  const value = word.pattern ?? (special === undefined ? text : special);
  const quantity = typeof value === "string" ? parseQuantity(value) : undefined;
  if (operator !== "=" && operator !== "*=") {
    if (typeof value !== "string") throw mistakeAt(place, say("operand", { operator }));
    const symbol = quantity || word.quoted ? undefined : suffixOf(value);
    if (symbol && /^[\p{L}°]/u.test(symbol)) {
      const near = nearMatches(symbol, UNIT_SYMBOLS).map((each) => `${Number.parseFloat(value)}${each}`);
      throw mistakeAt(place, say("noSuchUnit", { symbol: quoteWord(symbol) }), near);
    }
  }
  return { operator, negated, value, quantity, place };
}

/** A unit may stand apart from its number. */
function withUnit(scanner: Scanner, text: string): string {
  if (suffixOf(text) !== "") return text;
  const { at } = scanner;
  const joined = `${text} ${scanner.take(/[^,+\s]+/y) ?? ""}`;
  if (parseQuantity(joined)?.kind) return joined;
  scanner.at = at;
  return text;
}
