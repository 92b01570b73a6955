/** What other regular expressions have and XSD's lack, so that a message can name the habit and the way round it. */

const BY_SPECIFICATION = 'To exclude some values, give them in a facet with cardinality="prohibited"';
const WHOLE_TEXT = "XSD patterns have no anchors, as they always match the whole text";
const BY_CODE = "XSD patterns have no character codes: write the character, or an XML reference such as &#xE9;";

/** By what follows `(?`. The first that fits counts. */
const GROUPS: readonly (readonly [RegExp, string])[] = [
  [/^=/, "XSD patterns have no lookahead (?=…). Give each condition a requirement of its own"],
  [/^!/, `XSD patterns have no lookahead (?!…). ${BY_SPECIFICATION}`],
  [/^<[=!]/, `XSD patterns have no lookbehind. ${BY_SPECIFICATION}`],
  [/^(P?<|')/, "XSD patterns have no named groups: write a plain (…)"],
  [/^>/, "XSD patterns have no atomic groups: write a plain (…)"],
  [/^#/, "XSD patterns have no comments"],
  [/^[a-z^-]+[:)]/, "XSD patterns have no flags such as (?i). To allow either case, write [Aa]"],
  [/^/, "XSD patterns have no groups that start with (?"],
];

/** By the character after the backslash. */
const ESCAPES: readonly (readonly [RegExp, string])[] = [
  [/[1-9kg]/, "XSD patterns have no backreferences"],
  [/[bB]/, "XSD patterns have no word boundaries"],
  [/[AZzG]/, WHOLE_TEXT],
  [/[0xuU]/, BY_CODE],
  [/[QE]/, "XSD patterns have no quoting: put a backslash before each special character"],
  [/[pP]/, "a category goes in braces, as in \\p{L}"],
];

export const whyNoSuchGroup = (rest: string): string => GROUPS.find(([start]) => start.test(rest))?.[1] ?? "";

export function whyNoSuchEscape(letter: string): string {
  const reason = ESCAPES.find(([letters]) => letters.test(letter))?.[1];
  return `XSD has no \\${letter}${reason ? `; ${reason}` : ""}`;
}

/** For a `?` or a `+` straight after a repeat. */
export const whyNoSuchRepeat = (sign: string): string =>
  `XSD patterns have no ${sign === "?" ? "lazy" : "possessive"} repeats: leave out the ${sign} that follows the repeat`;

/** For a pattern that can be used, and most likely means something else than its author thinks. */
export function likelyMisreading(source: string): string | undefined {
  if (source.startsWith("^") || /(?<!\\)\$$/.test(source)) return `${WHOLE_TEXT}, so ^ and $ stand for themselves`;
  if (/\[:(al(pha|num)|x?digit|upper|lower|space|blank|punct|word):\]/.test(source))
    return "XSD patterns have no POSIX classes such as [:alpha:], so write \\p{L}, \\d or a range";
  return undefined;
}
