import { distance } from "fastest-levenshtein";
import { say } from "#messages/inputs";

const MAX_MATCHES = 3;
/** Longer names are compared by their beginnings, so that the cost does not depend on what was sent. */
const COMPARED_LENGTH = 200;

/** Every class starts with "Ifc", which would make all short ones look alike. */
const stem = (name: string): string => name.slice(0, COMPARED_LENGTH).trim().toLowerCase().replace(/^ifc/, "");

/** The few of `known` that `wanted` may be a misspelling of, or else a part of. */
export function nearMatches(wanted: string, known: Iterable<string>): string[] {
  const target = stem(wanted);
  const ranked = [...new Set(known)]
    .map((name) => ({ name, edits: distance(target, stem(name)) }))
    .sort((a, b) => a.edits - b.edits);
  const misspelt = ranked.filter(({ edits }) => edits === ranked[0].edits && edits <= Math.max(2, target.length / 3));
  const found = misspelt.length > 0 ? misspelt : ranked.filter(({ name }) => hasPart(name, target));
  return found.slice(0, MAX_MATCHES).map(({ name }) => name);
}

/** Only a part that ends with a word counts: "walls" is no part of IfcWallStandardCase. */
function hasPart(name: string, part: string): boolean {
  const at = name.toLowerCase().indexOf(part);
  return part !== "" && at >= 0 && !/\p{Ll}/u.test(name.charAt(at + part.length));
}

/** A sentence to put after another, with its leading space. It is empty if nothing is near. */
export function didYouMean(wanted: string, known: Iterable<string>): string {
  const matches = nearMatches(wanted, known);
  return matches.length > 0 ? say("didYouMean", { Matches: matches.join(" or ") }) : "";
}
