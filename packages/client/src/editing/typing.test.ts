import fc from "fast-check";
import { expect, it } from "vitest";
import { joinTyping, spliced, TextMapping } from "./typing.ts";

/** Makes the splices on `seen`, one after another, and carries each over to `current`. */
function carry(seen, current, splices) {
  const mapping = new TextMapping();
  for (const splice of splices) {
    current = mapping.map({ attribute: "Description", before: seen, ...splice }, current).reduce(spliced, current);
    seen = spliced(seen, splice);
  }
  return current;
}

it("keeps a run of keystrokes together beside like letters of someone else", () => {
  const keystrokes = [..." red"].map((insert, i) => ({ index: 5 + i, delete: 0, insert }));
  expect(carry("Paint", "1. Paint rose", keystrokes)).toBe("1. Paint red rose");
});

it("deletes around what someone else inserted", () => {
  expect(carry("one two three", "one two 2 three", [{ index: 3, delete: 10, insert: "!" }])).toBe("one!2 ");
});

it("keeps what either side added, and nothing that either removed", () => {
  const letters = (first, count) => Array.from({ length: count }, (_, i) => String.fromCharCode(first + i)).join("");
  const script = fc.array(fc.tuple(fc.nat(), fc.nat(3), fc.nat(3)), { maxLength: 8 });
  const run = (text, steps, first) => {
    const splices = steps.map(([at, remove, add], i) => {
      const index = at % (text.length + 1);
      const splice = { index, delete: Math.min(remove, text.length - index), insert: letters(first + 4 * i, add) };
      text = spliced(text, splice);
      return splice;
    });
    return { text, splices };
  };
  const base = letters(0x4e00, 12);
  fc.assert(
    fc.property(script, script, (myScript, theirScript) => {
      const [mine, theirs] = [run(base, myScript, 0x5000), run(base, theirScript, 0x6000)];
      const merged = [...carry(base, theirs.text, mine.splices)];
      for (const [side, other] of [
        [mine, theirs],
        [theirs, mine],
      ]) {
        const kept = [...side.text].filter((letter) => !base.includes(letter) || other.text.includes(letter));
        expect(merged.filter((letter) => side.text.includes(letter))).toEqual(kept);
      }
      expect(merged.filter((letter) => !(mine.text + theirs.text).includes(letter))).toEqual([]);
    }),
    { seed: 1, numRuns: 500 },
  );
});

it("joins keystrokes at the caret into one change that makes the same text", () => {
  const word = fc.string({ unit: fc.constantFrom("a", "b", " "), maxLength: 6 });
  const key = fc.record({ back: fc.nat(3), ahead: fc.nat(2), insert: word });
  const property = fc.property(word, word, fc.array(key, { minLength: 1 }), (head, tail, keys) => {
    let [text, caret] = [head + tail, head.length];
    let phrase = { attribute: "Description", before: text, index: caret, delete: 0, insert: "" };
    for (const { back, ahead, insert } of keys) {
      const index = Math.max(0, caret - back);
      const next = { ...phrase, before: text, index, delete: Math.min(text.length, caret + ahead) - index, insert };
      [phrase, text, caret] = [joinTyping(phrase, next), spliced(text, next), index + insert.length];
    }
    expect([phrase.before, spliced(phrase.before, phrase)]).toEqual([head + tail, text]);
  });
  fc.assert(property, { seed: 1 });
});
