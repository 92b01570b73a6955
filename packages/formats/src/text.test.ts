import { expect, test } from "vitest";
import { stepFile } from "../../../test/support/models/building.ts";
import { readStep } from "./index.ts";

/** `written` has one character for each byte. */
function read(written, encoding?) {
  const text = stepFile("IFC4", [
    `#1=IFCA('${written}',$,'next');`,
    `#2=IFCA('${written}');`,
    "#3=IFCA('');",
  ]).toString();
  const file = readStep(Buffer.from(text, "latin1"), { encoding });
  const [value, ...rest] = file.args(0);
  expect([rest, file.args(1), file.count]).toEqual([[null, "next"], [value], 3]);
  return { file, value, problems: file.problems().filter((problem) => problem.instance === 1) };
}

test.each([
  ["\\X2\\5899D840DC0B\\X0\\", "墙𠀋"],
  ["\\X4\\000058990002000B\\X0\\", "墙𠀋"],
  ["\\X2\\D840\\X0\\\\X2\\DC0B\\X0\\", "𠀋"],
  ["\\X\\E9", "é"],
  ["\\PA\\\\S\\i", "é"],
  ["\\PE\\\\S\\P\\PA\\\\S\\P", "аÐ"],
  ["it''s", "it's"],
  ["'',''", "','"],
  ["C:\\\\S\\\\", "C:\\S\\"],
  ["\\\\X2\\\\0041", "\\X2\\0041"],
  ["\\S\\' 12", "§ 12"],
  ["a\\S\\'", "a§"],
  ["a\\S\\''", "a§"],
  ["a\\S\\',b", "a§,b"],
  ["(a\\S\\')", "(a§)"],
  ["a\\S\\',", "a§,"],
  ["\\S\\\\\\S\\'\\X2\\00E9\\X0\\\\S\\'x", "Ü§é§x"],
  ["\\X2\\58\r\n99\\X0\\ a\nb", "墙 ab"],
])("%s reads as %s", (written, text) => {
  expect(read(written)).toMatchObject({ value: text, problems: [] });
});

test.each([
  ["\\X2\\00e9\\X0\\", "é", "Step.Escape"],
  ["\\X2\\5899", "墙", "Step.Escape"],
  ["\\X2\\5899 wall", "墙 wall", "Step.Escape"],
  ["\\X2\\D840\\X0\\", "\ufffd", "Step.Escape"],
  ["\\X4\\FFFFFFFF\\X0\\", "\ufffd", "Step.Escape"],
  ["C:\\temp\\", "C:\\temp\\", "Step.Escape"],
  ["C:\\S\\", "C:\\S\\", "Step.Escape"],
  ["it's", "it's", "Step.Apostrophe"],
  ["\xe5\xa2\x99", "墙", "Step.RawText"],
  ["\xc7\xbd\xcc\xe5", "墙体", "Step.RawText"],
  ["Gr\xf6\xdfe 5 \x80", "Größe 5 €", "Step.RawText"],
])("%s reads as %s, with a warning", (written, text, rule) => {
  expect(read(written)).toMatchObject({ value: text, problems: [{ severity: "warning", rule, line: 8 }] });
});

test("a named encoding settles the guess, even where a character's second byte is a backslash", () => {
  const { file, value } = read("\x95\x5c\x8e\xa6", "Shift_JIS");
  expect(value).toBe("表示");
  expect(readStep(file.bytes, { encoding: file.encoding }).firstString(0)).toBe("表示");
});

test.each(["klingon", "utf-16le"])("%s is refused as an encoding", (encoding) => {
  expect(() => read("a", encoding)).toThrow(/is no encoding/);
});
