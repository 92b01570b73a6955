import fc from "fast-check";
import { expect, test } from "vitest";
import { stepFile } from "../../../../test/support/models/building.ts";
import {
  Binary,
  DERIVED,
  Enum,
  Int,
  parseValue,
  Raw,
  Ref,
  readStep,
  Typed,
  writeInstance,
  writeValue,
} from "../index.ts";

test.each([
  [0, "0."],
  [-0, "-0."],
  [1e-7, "1.E-7"],
  [1e21, "1.E21"],
  [0.1 + 0.2, "0.30000000000000004"],
  [new Int(3), "3"],
  ["it's a\\b", "'it''s a\\\\b'"],
  ["é\n", "'\\X2\\00E9000A\\X0\\'"],
  ["墙𠀋", "'\\X4\\000058990002000B\\X0\\'"],
  [[new Raw("$$"), new Typed("IFCBOOLEAN", new Enum("T"))], "($$,IFCBOOLEAN(.T.))"],
])("%j is written %s", (value, text) => {
  expect(writeValue(value)).toBe(text);
  expect(parseValue(text)).toStrictEqual(value);
});

test.each([
  Number.NaN,
  Infinity,
  new Int(1.5),
  new Int(1e21),
  new Ref(2 ** 32),
  new Enum("A.,B"),
  new Binary("x"),
  "\ud840",
])("%j cannot be written", (value) => {
  expect(() => writeValue(value)).toThrow(expect.objectContaining({ name: "ProblemError" }));
});

test("every value reads back exactly, alone and in a file", () => {
  const awkward = fc.constantFrom("\\", "'", "\\S\\", "\\X2\\", "\\X0\\", ",", ");", "/*", "é", "𠀋", "\n", "\0", "#1");
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(null, DERIVED, new Enum("A_1"), new Binary("0FF")),
      fc.double({ noNaN: true, noDefaultInfinity: true }),
      fc.maxSafeInteger().map((integer) => new Int(integer)),
      fc.nat().map((id) => new Ref(id)),
      fc.string({ unit: "binary" }),
      fc.string({ unit: awkward }),
      fc.array(tie("value")),
      tie("value").map((inner) => new Typed("IFCX", inner)),
    ),
  }));
  fc.assert(
    fc.property(fc.array(value), (args) => {
      expect(writeValue(args)).toMatch(/^[ -~]*$/);
      expect(parseValue(writeValue(args))).toStrictEqual(args);
      const file = readStep(stepFile("IFC4", Buffer.from(writeInstance(1, "IfcA", args)).toString()));
      expect([file.keywords, file.args(0), file.problems()]).toStrictEqual([["IFCA"], args, []]);
    }),
    { seed: 3, numRuns: 500 },
  );
});

test("a real in any spelling is the nearest double", () => {
  const digits = (minLength) =>
    fc.string({ unit: fc.constantFrom(..."0123456789"), minLength, maxLength: 20, size: "max" });
  const exponent = fc.oneof(
    fc.constant(""),
    fc.integer({ min: -40, max: 40 }).map((power) => `E${power}`),
  );
  fc.assert(
    fc.property(fc.constantFrom("", "-", "+"), digits(1), digits(0), exponent, (sign, whole, fraction, power) => {
      const text = `${sign}${whole}.${fraction}${power}`;
      return Object.is(parseValue(text), Number(text));
    }),
    { seed: 4, numRuns: 5000 },
  );
});

test("parsing refuses deep nesting, and keeps what is not one value", () => {
  expect(() => parseValue("(".repeat(100_000))).toThrow(/nested more than/);
  for (const text of ["1,2", "(1", "'a", ""]) expect(parseValue(text)).toStrictEqual(new Raw(text));
});
