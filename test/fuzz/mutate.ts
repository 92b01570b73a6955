export type Random = () => number;

export const below = (random: Random, count: number): number => Math.floor(random() * count);
export const pick = <T>(random: Random, items: readonly T[]): T => items[below(random, items.length)];

const NUMBERS = ["0", "-1", "1", "255", "65536", "2147483648", "4294967295", "9007199254740993", "1E999", "-0.", ""];
const MAX_BYTES = 200_000;

/** One edit or a few: blind ones of bytes, and ones that know words and numbers, and so get past the first checks. */
export function mutateBytes(random: Random, bytes: Uint8Array, tokens: readonly string[]): Buffer {
  let text = Buffer.from(bytes).toString("latin1");
  const replace = (pattern: RegExp, by: (all: string[]) => string): string => {
    const found = [...text.matchAll(pattern)];
    if (found.length === 0) return text;
    const { index, 0: old } = pick(random, found);
    return text.slice(0, index) + by(found.map(([each]) => each)) + text.slice(index + old.length);
  };
  const swap = (pattern: RegExp) => () => replace(pattern, (all) => pick(random, all));
  do {
    const at = below(random, text.length);
    const end = at + 1 + below(random, pick(random, [2, 8, 200]));
    const splice = (middle: string, to = at) => text.slice(0, at) + middle + text.slice(to);
    text = pick(random, [
      () => splice(String.fromCharCode(below(random, 256)), at + 1),
      () => splice(String.fromCharCode(text.charCodeAt(at) ^ (1 << below(random, 8))), at + 1),
      () => splice("", pick(random, [end, end, end, text.length])),
      () => splice(text.slice(at, end).repeat(pick(random, [1, 2, 300]))),
      () => splice(pick(random, tokens).repeat(pick(random, [1, 1, 1, 70, 20_000]))),
      () => replace(/\d+/g, () => pick(random, NUMBERS)),
      () => replace(/(?<=[(,])[^(),]+(?=[,)])|(?<==")[^"]*|(?<=>)[^<>\n]+(?=<)/g, () => pick(random, tokens)),
      () => replace(/^.*\n/gm, (all) => pick(random, ["", pick(random, all)])),
      swap(/\d+/g),
      swap(/[A-Za-z_]{3,}/g),
      swap(/(?<=[(,])[^(),]+(?=[,)])|"[^"]*"/g),
    ])().slice(0, MAX_BYTES);
  } while (random() < 0.5);
  return Buffer.from(text, "latin1");
}

const ODD_VALUES = [
  ...[null, true, 0, -1, 0.5, 2 ** 53, 1e308, "", " ", "\0", "\ud800", "#0", "#6", "#45", "#4294967296"],
  ...["constructor", "__proto__", "toString", "length", "x".repeat(300), [], [[]], [null], {}, { ref: "#45" }],
];

const partsOf = (json: unknown): unknown[] =>
  typeof json === "object" && json !== null ? [json, ...Object.values(json).flatMap(partsOf)] : [json];

/** Drops or replaces one value, with an odd one or with a part of `donors`. */
export function mutateJson(random: Random, json: object, donors: unknown): object {
  const copy = structuredClone(json);
  const slots = partsOf(copy).flatMap((part) =>
    typeof part === "object" && part !== null ? Object.keys(part).map((key) => [part, key] as const) : [],
  );
  const [holder, key] = pick(random, slots);
  const alike = partsOf(donors).filter((part) => typeof part === typeof holder[key]);
  holder[key] = pick(random, pick(random, [[undefined], ODD_VALUES, ODD_VALUES, alike, alike, partsOf(donors)]));
  return copy;
}
