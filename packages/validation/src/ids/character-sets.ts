/** Sets of characters of XSD patterns, as the inside of a class that RE2 reads. Ranges are first and last, in order. */
type Ranges = readonly (readonly [number, number])[];

const LAST = 0x10ffff;
const ranges = (hex: string): Ranges =>
  hex.split(" ").map((range) => {
    const [first, last = first] = range.split("-").map((digits) => Number.parseInt(digits, 16));
    return [first, last];
  });

const SPACE = ranges("9-a d 20");
const NAME_START = ranges(
  "3a 41-5a 5f 61-7a c0-d6 d8-f6 f8-2ff 370-37d 37f-1fff 200c-200d 2070-218f 2c00-2fef 3001-d7ff f900-fdcf fdf0-fffd 10000-effff",
);
const NAME = [...NAME_START, ...ranges("2d-2e 30-39 b7 300-36f 203f-2040")].sort(([a], [b]) => a - b);
const CATEGORY = /^(L[ultmo]?|M[nce]?|N[dlo]?|P[cdseifo]?|Z[slp]?|S[mcko]?|C[cfon]?)$/;
const BLOCKS = new Map(
  Object.entries({
    IsBasicLatin: "0-7f",
    "IsLatin-1Supplement": "80-ff",
    "IsLatinExtended-A": "100-17f",
    "IsLatinExtended-B": "180-24f",
    IsGreek: "370-3ff",
    IsCyrillic: "400-4ff",
    IsHebrew: "590-5ff",
    IsArabic: "600-6ff",
    IsDevanagari: "900-97f",
    IsThai: "e00-e7f",
    IsLatinExtendedAdditional: "1e00-1eff",
    IsGeneralPunctuation: "2000-206f",
    IsCJKSymbolsandPunctuation: "3000-303f",
    IsHiragana: "3040-309f",
    IsKatakana: "30a0-30ff",
    IsCJKUnifiedIdeographs: "4e00-9fff",
    IsHangulSyllables: "ac00-d7af",
    IsHalfwidthandFullwidthForms: "ff00-ffef",
  }),
);

export const character = (code: number): string => `\\x{${code.toString(16)}}`;
const spell = (set: Ranges): string => set.map(([first, last]) => `${character(first)}-${character(last)}`).join("");

function complement(set: Ranges): Ranges {
  const gaps = [...set, [LAST + 1]].map(([first], at): [number, number] => [at ? set[at - 1][1] + 1 : 0, first - 1]);
  return gaps.filter(([first, last]) => first <= last);
}

/** By the letter after the backslash. */
export const SHORTHANDS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    d: "\\p{Nd}",
    D: "\\P{Nd}",
    w: "\\p{L}\\p{M}\\p{N}\\p{S}",
    W: "\\p{P}\\p{Z}\\p{C}",
    s: spell(SPACE),
    S: spell(complement(SPACE)),
    i: spell(NAME_START),
    I: spell(complement(NAME_START)),
    c: spell(NAME),
    C: spell(complement(NAME)),
  }),
);

/** `\p{name}`, or `\P{name}` when negated. */
export function namedSet(name: string, negated: boolean): string | undefined {
  if (CATEGORY.test(name)) return `\\${negated ? "P" : "p"}{${name}}`;
  const block = BLOCKS.get(name);
  return block && spell(negated ? complement(ranges(block)) : ranges(block));
}

/** RE2 has no subtraction of classes, so each character is tried. */
export function subtract(whole: string, part: string): string {
  const member = new RegExp(`^(?!${part})${whole}`.replaceAll("\\x{", "\\u{"), "u");
  const set: [number, number][] = [];
  for (let code = 0; code <= LAST; code++) {
    if (!member.test(String.fromCodePoint(code))) continue;
    const latest = set.at(-1);
    if (latest?.[1] === code - 1) latest[1] = code;
    else set.push([code, code]);
  }
  return set.length ? `[${spell(set)}]` : `[^${spell([[0, LAST]])}]`;
}
