import { expect, test } from "vitest";
import { stepFile } from "../../../test/support/models/building.ts";
import { readStep } from "./index.ts";

/** The texts have one character for each byte. */
function read(names: string[], fileName = "a.ifc") {
  const lines = names.map((name, at) => `#${at + 1}=IFCA('${name}');`);
  const text = String(stepFile("IFC4", lines)).replace(/FILE_NAME\('[^']*'/, `FILE_NAME('${fileName}'`);
  expect(text).toContain(fileName);
  return readStep(Buffer.from(text, "latin1"));
}
const utf8 = (text: string) => Buffer.from(text).toString("latin1");

test("a Latin-1 byte in the header leaves UTF-8 text whole, and the sample is of that text", () => {
  const file = read([utf8("Bürogebäude Süd"), utf8("Außenwand")], "M\xfcller.ifc");
  expect([file.firstString(1), file.rawTextSample()]).toEqual(["Außenwand", "Bürogebäude Süd"]);
});

test.each([
  ["混凝土", "\xbb\xec\xc4\xfd\xcd\xc1"],
  ["项目名称", "\xcf\xee\xc4\xbf\xc3\xfb\xb3\xc6"],
  ["楼板", "\xc2\xa5\xb0\xe5"],
  ["屋顶", "\xce\xdd\xb6\xa5"],
  ["门", "\xc3\xc5"],
  ...["Città", "Área", "Fundação", "Stütze", "Ø12"].map((word) => [word, word]),
])("the single word %s is read rightly", (text, written) => {
  expect(read([written]).firstString(0)).toBe(text);
});
