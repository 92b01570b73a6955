import { say } from "#messages/ids";

/** What other regular expressions have and XSD's lack, so that a message can name the habit and the way round it. */

const BY_SPECIFICATION = say("excludeByFacet");
const WHOLE_TEXT = say("noAnchors");
const BY_CODE = say("noCodes");

/** By what follows `(?`. The first that fits counts. */
const GROUPS: readonly (readonly [RegExp, string])[] = [
  [/^=/, say("noLookahead")],
  [/^!/, say("noNegativeLookahead", { Advice: BY_SPECIFICATION })],
  [/^<[=!]/, say("noLookbehind", { Advice: BY_SPECIFICATION })],
  [/^(P?<|')/, say("noNamedGroups")],
  [/^>/, say("noAtomicGroups")],
  [/^#/, say("noComments")],
  [/^[a-z^-]+[:)]/, say("noFlags")],
  [/^/, say("noSpecialGroups")],
];

/** By the character after the backslash. */
const ESCAPES: readonly (readonly [RegExp, string])[] = [
  [/[1-9kg]/, say("noBackreferences")],
  [/[bB]/, say("noWordBoundaries")],
  [/[AZzG]/, WHOLE_TEXT],
  [/[0xuU]/, BY_CODE],
  [/[QE]/, say("noQuoting")],
  [/[pP]/, say("categoryBraces")],
];

export const whyNoSuchGroup = (rest: string): string => GROUPS.find(([start]) => start.test(rest))?.[1] ?? "";

export function whyNoSuchEscape(letter: string): string {
  const reason = ESCAPES.find(([letters]) => letters.test(letter))?.[1];
  return say("noEscape", { letter, Reason: reason ? `; ${reason}` : "" });
}

/** For a `?` or a `+` straight after a repeat. */
export const whyNoSuchRepeat = (sign: string): string =>
  say("noRepeatMode", { which: sign === "?" ? "lazy" : "possessive", sign });

/** For a pattern that can be used, and most likely means something else than its author thinks. */
export function likelyMisreading(source: string): string | undefined {
  if (source.startsWith("^") || /(?<!\\)\$$/.test(source)) return say("literalAnchors", { Reason: WHOLE_TEXT });
  if (/\[:(al(pha|num)|x?digit|upper|lower|space|blank|punct|word):\]/.test(source)) return say("noPosixClasses");
  return undefined;
}
