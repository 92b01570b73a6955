import { say } from "#messages/queries";
import { mistakeAt, type Place } from "./mistake.ts";
import { Pattern } from "./pattern.ts";
import { Scanner, type Word } from "./scanner.ts";

export const PATH_KEYWORDS = [
  ...["type", "material", "mat", "materials", "mats", "profiles", "styles", "item", "i"],
  ...["container", "space", "storey", "building", "site", "parent", "types", "occurrences"],
  ...["count", "class", "predefined_type", "id", "classification", "group", "system", "zone"],
  ...["x", "y", "z", "easting", "northing", "elevation"],
];

/** What a path plainly names on the entity of a row. */
export type PathTarget =
  | { readonly kind: "attribute"; readonly name: string }
  | { readonly kind: "property"; readonly set: string; readonly name: string }
  | { readonly kind: "classification"; readonly system: string }
  /** `type`, `material` or `container`, alone or with `.Name`. */
  | { readonly kind: "type" | "material" | "container" }
  | { readonly kind: "other" };

export interface ColumnPath {
  readonly text: string;
  readonly keys: readonly Word[];
  readonly target: PathTarget;
  readonly anySchema: boolean;
}

export interface ParseOptions {
  /** For a project: a class or attribute that only another schema has is no mistake, and finds nothing. */
  readonly anySchema?: boolean;
}

const BARE_KEY = /[^.=/\s]+/y;
const MAX_KEYS = 32;
/** After `classification`, these are attributes of the references. Any other name is a system's. */
const REFERENCE_ATTRIBUTES = /^(Name|Identification|ItemReference|Location|Description|ReferencedSource|Sort|\d+)$/;
/** The attributes of objects that lead on to an instance, and so are not the name of a set. */
const LEADS_ON =
  /^(OwnerHistory|ObjectPlacement|Representation(Maps)?|(Site|Building)Address|Relat(ing|ed)[A-Z]\w+|Has[A-Z]\w+|Is[A-Z]\w+By|ContainedInStructure|Decomposes|FillsVoids|VoidsElements|Connected(To|From))$/;

export const isKeyword = ({ text, pattern }: Word): boolean => !pattern && PATH_KEYWORDS.includes(text);

export const isSystemName = (key: Word): boolean =>
  !key.pattern && (key.quoted || !(isKeyword(key) || REFERENCE_ATTRIBUTES.test(key.text)));

/** A bare `*` stands for every name. */
export const withWildcard = (word: Word): Word =>
  word.text === "*" && !word.quoted && !word.pattern ? { ...word, pattern: new Pattern("", word.place) } : word;

export function parsePath(text: string, options: ParseOptions = {}): ColumnPath {
  return parsePathWithin(text, options);
}

export function parsePathWithin(text: string, { anySchema = false }: ParseOptions, within?: Place): ColumnPath {
  const scanner = new Scanner(text, within);
  const keys: Word[] = [];
  do {
    const key = withWildcard(scanner.word(BARE_KEY, say("name")));
    if (keys.push(key) > MAX_KEYS) throw mistakeAt(key.place, say("pathLong", { max: MAX_KEYS }));
  } while (scanner.take(/\./y));
  if (!scanner.done) throw scanner.expected(say("dot"));
  return { text, keys, target: targetOf(keys), anySchema };
}

function targetOf(keys: readonly Word[]): PathTarget {
  const [first, second] = keys;
  if (keys.length > 2 || keys.some(({ pattern }) => pattern)) return { kind: "other" };
  const kind = first.text === "mat" ? "material" : first.text;
  if (kind === "type" || kind === "material" || kind === "container") {
    return { kind: !second || second.text === "Name" ? kind : "other" };
  }
  if (kind === "classification" && second && isSystemName(second)) return { kind, system: second.text };
  if (kind === "predefined_type" && !second) return { kind: "attribute", name: "PredefinedType" };
  if (isKeyword(first)) return { kind: "other" };
  if (!second) return { kind: "attribute", name: first.text };
  if (!first.quoted && (LEADS_ON.test(first.text) || (isKeyword(second) && !second.quoted))) return { kind: "other" };
  return { kind: "property", set: first.text, name: second.text };
}
