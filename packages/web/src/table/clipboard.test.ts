import { expect, test } from "vitest";
import { blockHtml, blockText, readBlock } from "./clipboard.ts";

test.each([
  [
    "a\tb\r\nc\t\r\n",
    [
      ["a", "b"],
      ["c", ""],
    ],
  ],
  ['"two\r\nlines"\t"a ""b""\tc"\r\n', [["two\nlines", 'a "b"\tc']]],
  ['36" door\t"A"\t"A" door\t"open', [['36" door', '"A"', '"A" door', '"open']]],
  ["a\n\nb\r", [["a"], [""], ["b"]]],
  ["\r\n", [[""]]],
])("%j is read as a spreadsheet meant it", (text, block) => {
  expect(readBlock(text)).toEqual(block);
});

test("what is copied pastes back the same", () => {
  const block = [
    ['"A"', "x\ty", '"'],
    ["two\nlines", "", 'a""b'],
    ["", "", ""],
  ];
  expect(readBlock(blockText(block))).toEqual(block);
});

test("copied text is marked as text, and is no markup", () => {
  expect(blockHtml([["=1+1<b>", 7]])).toMatch(/<td [^>]*mso-number-format[^>]*>=1\+1&lt;b><\/td><td>7<\/td>/);
});
