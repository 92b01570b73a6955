import fc from "fast-check";
import { expect, test } from "vitest";
import { escapeCsvText, unescapeCsvText } from "./csv-text.ts";

test("a text that could be a formula is escaped, and every text reads back unchanged", () => {
  expect(["=1+1", "a;@b", "'=x", "it's", "007"].map(escapeCsvText)).toEqual(["'=1+1", "a;'@b", "''=x", "it's", "007"]);
  const texts = fc.string({ unit: fc.constantFrom(..."'=-; \t\r\na\"") });
  fc.assert(
    fc.property(texts, (text) => unescapeCsvText(escapeCsvText(text)) === text),
    { seed: 1, numRuns: 5000 },
  );
});
