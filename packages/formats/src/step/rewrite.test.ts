import fc from "fast-check";
import { expect, test } from "vitest";
import { stepFile } from "../../../../test/support/models/building.ts";
import { Int, readStep, writeInstance } from "../index.ts";

const wrap = (...lines) => stepFile("IFC4", lines).toString();

function written(text, edits) {
  const entries = edits.map(([id, line]) => [id, line && Buffer.from(line)]);
  return Buffer.concat(readStep(Buffer.from(text)).write(new Map(entries))).toString();
}

test("without edits the file comes back, less its byte-order mark", () => {
  const text = `${wrap("#1 = ifca( 1.50 , 'é' ) ; /* c */")}trailer`;
  expect(written(`\ufeff${text}`, [])).toBe(text);
});

test.each(["\n", "\r", "\r\n"])("edits keep the line end %j and leave no blank line", (end) => {
  const before = wrap("#1=A();", "  #2=A(", "$); ", "#3=A(); #4=A();", "#5=A();#6=A();", "#7=A();");
  const removed = [2, 3, 4, 5, 7, 99].map((id) => [id, null]);
  const edits = [[10, "#10=N();"], [9, "#9=N();"], [1, "#1=B();"], ...removed];
  const after = wrap("#1=B();", "#6=A();", "#9=N();", "#10=N();");
  expect(written(before.replaceAll("\n", end), edits)).toBe(after.replaceAll("\n", end));
});

test("an earlier definition does not come back when its number is deleted", () => {
  expect(written(wrap("#1=OLD();", "#2=A();", "#1=NEW();"), [[1, null]])).toBe(wrap("#2=A();"));
});

test("a splice changes only the arguments named, and pads a short instance", () => {
  const file = readStep(Buffer.from(wrap("#1 = ifca( 1.50 , /* c */ 'é' ,$$,(1, 2) );", "#2=A();")));
  const splice = (row, replacements) => Buffer.from(file.splice(row, new Map(replacements))).toString();
  expect(splice(0, [[3, null]])).toBe("#1 = ifca( 1.50 , /* c */ 'é' ,$$,$ );");
  expect(splice(0, [[2, "x"]])).toBe("#1 = ifca( 1.50 , /* c */ 'é' ,'x',(1, 2) );");
  expect(splice(1, [[2, 1]])).toBe("#2=A($,$,1.);");
});

test("whatever the layout, the result holds exactly the edits", () => {
  const gap = fc.constantFrom("", " ", "\n", "\r\n", "\r", "\n  ", "/* c\n*/", "\nENDSEC;DATA;");
  const edit = fc.tuple(fc.nat(20), fc.boolean());
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(12), gap)), fc.array(edit), (instances, changes) => {
      const data = instances.map(([id, after], at) => `#${id}=A(${at});${after}`).join("");
      const file = readStep(Buffer.from(wrap("@").replace("@\n", data)));
      const expected = new Map(instances.map(([id], at) => [id, [new Int(at)]]));
      const edits = new Map(changes.map(([id, keep]) => [id, keep ? writeInstance(id, "A", ["new"]) : null]));
      for (const [id, text] of edits) text ? expected.set(id, ["new"]) : expected.delete(id);
      const result = readStep(Buffer.concat(file.write(edits)));
      expect(new Map(Array.from(result.ids, (id, row) => [id, result.args(row)]))).toEqual(expected);
    }),
    { seed: 5, numRuns: 500 },
  );
});
