import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { ProblemError } from "#protocol";
import { exampleBuilding, stepFile } from "../../../../test/support/models/building.ts";
import { DERIVED, Enum, Int, MAX_NESTING, Raw, Ref, readStep, refsIn, type StepFile, Typed } from "../index.ts";

const read = (...lines) => readStep(stepFile("IFC4", lines));
const content = (file) => Array.from(file.ids, (id, row) => [id, file.keywords[file.keywordOf[row]], file.args(row)]);

function edges(file, id) {
  const row = file.rowOf(id);
  const [start, end] = file.edgeStart.subarray(row, row + 2);
  return Array.from(file.edgeSource.subarray(start, end), (source, at) => [source, file.edgeAttribute[start + at]]);
}

function refusal(bytes) {
  try {
    readStep(Buffer.from(bytes));
  } catch (error) {
    expect(error).toBeInstanceOf(ProblemError);
    return error.problem;
  }
  throw new Error("The file was accepted.");
}

describe("a file as users save it reads as the clean one", () => {
  const clean = stepFile("IFC4", ["#1=IFCA('墙',.T.,(1.5,20));", "#22=IFCB(#1,IFCLABEL('a/*b*/;'),$,*);"]).toString();
  const expected = [
    [1, "IFCA", ["墙", new Enum("T"), [1.5, new Int(20)]]],
    [22, "IFCB", [new Ref(1), new Typed("IFCLABEL", "a/*b*/;"), null, DERIVED]],
  ];
  const utf16 = (text) => Buffer.from(text, "utf16le");
  const aroundTokens = (blank) =>
    clean.replace(/'[^']*'|([(),=;])/g, (all, mark) => (mark ? blank + mark + blank : all));

  test.each([
    ["unchanged", clean],
    ["with a byte-order mark", `\ufeff${clean}`],
    ["in UTF-16", utf16(`\ufeff${clean}`)],
    ["in big-endian UTF-16", utf16(`\ufeff${clean}`).swap16()],
    ["in UTF-16 with no mark", utf16(clean)],
    ["with CR line ends", clean.replaceAll("\n", "\r")],
    ["with CRLF line ends", clean.replaceAll("\n", "\r\n")],
    ["on one line", clean.replaceAll("\n", "")],
    ["in lower case", clean.toLowerCase()],
    ["over many lines", aroundTokens(" \r\n\t")],
    ["with comments everywhere", aroundTokens("/* it's #22=(, ; */")],
    ["with a commented-out instance", clean.replace("#22", "/* #3=IFCB(#1); */ #22")],
    ["with a comment first and a signature last", `/* by hand */\n${clean}/* SIGNATURE abc== */\n`],
    ["with padding after the end", `${clean}\x1a\0\0`],
    ["wrapped inside values", clean.replace("1.5", "1.\n5").replace("(#1,", "(#\n1,").replace("a/*", "a\r\n/*")],
    ["in two data sections", clean.replace("#22", "ENDSEC;\nDATA('more',('IFC4'));\n#22")],
  ])("%s", (_, saved) => {
    const file = readStep(Buffer.from(saved));
    expect(content(file)).toEqual(expected);
    expect(edges(file, 1)).toEqual([[22, 0]]);
    expect([file.firstString(0), file.firstString(1), file.maxId]).toEqual(["墙", undefined, 22]);
    expect(file.schemaName.toUpperCase()).toBe("IFC4");
    expect(file.problems().map((problem) => problem.rule)).toEqual(["Step.RawText"]);
  });
});

test.each(["\n", "\r", "\r\n"])("lines are counted with %j", (end) => {
  const file = readStep(Buffer.from(exampleBuilding().toString().replaceAll("\n", end)));
  expect(file.schemaLine).toBe(5);
  for (let row = file.count - 1; row >= 0; row--) expect(file.lineOf(row)).toBe(row + 8);
});

test("what is no value is kept as text, and its neighbours are read", () => {
  const [dollars, empty, ...rest] = read("#1=IFCA($$,,1.#INF,1.E999,IFCX(1,2),.A,7);").args(0);
  expect([dollars, empty]).toStrictEqual([new Raw("$$"), new Raw("")]);
  expect(rest).toStrictEqual([...["1.#INF", "1.E999", "IFCX(1,2)", ".A"].map((text) => new Raw(text)), new Int(7)]);
});

test("a complex instance gives one argument for each part", () => {
  const file = read("#1=IFCA();", "#2=(IFCB(1.,2.) IFCC(#1));");
  expect(file.args(1)).toEqual([new Typed("IFCB", [1, 2]), new Typed("IFCC", [new Ref(1)])]);
  expect(edges(file, 1)).toEqual([[2, 1]]);
});

test("of a number defined twice, the last counts and the first is an error", () => {
  const file = read("#1=IFCA(#2);", "#2=IFCB();", "#3=IFCA(#2,#1);", "#1=IFCC($,#2);");
  expect([...file.ids]).toEqual([2, 3, 1]);
  expect(edges(file, 2)).toEqual([
    [3, 0],
    [1, 1],
  ]);
  expect(file.problems()).toMatchObject([{ severity: "error", rule: "Step.DuplicateNumber", line: 8, instance: 1 }]);
});

test("text after the end marker is a warning", () => {
  const file = readStep(Buffer.from(`${stepFile("IFC4", ["#1=IFCA();"])}#2=IFCA();`));
  expect(file.count).toBe(1);
  expect(file.problems()).toMatchObject([{ rule: "Step.TrailingText", line: 11, instance: null }]);
});

test("a reference to nothing counts towards the highest number", () => {
  const file = read("#1=IFCA(#4294967295);");
  expect([file.maxId, file.rowOf(4294967295), file.rowOf(-1), file.rowOf(0.5)]).toEqual([4294967295, -1, -1, -1]);
});

test("the index agrees with the arguments, for dense and sparse numbers", () => {
  const graph = fc.constantFrom(1, 100_000_000).chain((spread) => {
    const id = fc.nat(40).map((number) => number * spread);
    return fc.array(fc.tuple(id, fc.array(fc.array(id), { maxLength: 4 })), { maxLength: 60, size: "max" });
  });
  fc.assert(
    fc.property(graph, (instances) => {
      const list = (ids) => `(${ids.map((id) => `#${id}`)})`;
      const file = read(...instances.map(([id, args]) => `#${id}=A(${args.map(list)});`));
      const last = new Map(instances);
      expect(file.count).toBe(last.size);
      for (const [id, args] of last) {
        expect(file.args(file.rowOf(id)).map(refsIn)).toEqual(args);
        const referrers = [...file.ids].flatMap((source) =>
          last.get(source).flatMap((ids, attribute) => (ids.includes(id) ? [[source, attribute]] : [])),
        );
        expect(edges(file, id)).toEqual(referrers);
      }
    }),
    { seed: 1, numRuns: 60 },
  );
});

test("a file of very short instances outgrows the first arrays", () => {
  const file = read(...Array.from({ length: 500 }, (_, id) => `#${id}=A(#0,#0);`));
  expect([file.count, edges(file, 0).length, file.lineOf(499)]).toEqual([500, 1000, 507]);
});

describe("is refused with cause and line", () => {
  const nested = (depth) => `#1=IFCA${"(".repeat(depth)}${")".repeat(depth)};`;
  const data = (...lines) => stepFile("IFC4", lines);

  test.each([
    ["nothing", " \n", /empty/, 1],
    ["a PDF", "%PDF-1.7", /not an IFC file/, 1],
    ["an IDS file", '<?xml version="1.0"?>\n<ids xmlns="x">', /but an IDS file/, 1],
    ["a web page", "<!DOCTYPE html><html>", /but a web page/, 1],
    ["a RAR archive", "Rar!\x1a\x07", /Unpack it first/, 1],
    ["a Git LFS pointer", "version https://git-lfs.github.com/spec/v1", /Git LFS/, 1],
    ["no schema", data().toString().replace("FILE_SCHEMA", "FILE_OTHER"), /no FILE_SCHEMA/, 6],
    ["a lost semicolon", data("#1=IFCA()", "#2=IFCA();"), /expected ";"/, 8],
    ["a lost parenthesis", data("#1=IFCA((1);", "#2=IFCA();"), /parenthesis/, 8],
    ["a lost apostrophe", data("#1=IFCA('a,$);", "#2=IFCA('b',$);"), /string is not closed/, 8],
    ["an open comment", data("#1=IFCA();", "/* #2=IFCA();"), /comment is not closed/, 9],
    ["a no-break space", data("#1=IFCA();", "#2\u00a0=IFCA();"), /found "<U\+00A0>=IFCA/, 9],
    ["words between instances", data("#1=IFCA();", "外墙"), /found "外墙"/, 9],
    ["a merge marker", data("#1=IFCA();", "<<<<<<< HEAD"), /found "<<<<<<< HEAD"/, 9],
    ["a number past 32 bits", data("#4294967296=IFCA();"), /above 4294967295/, 8],
    ["a reference past 32 bits", data(`#1=IFCA(#${"9".repeat(400)});`), /above 4294967295/, 8],
    ["deep nesting", data(nested(MAX_NESTING + 1)), /nested more than/, 8],
  ])("%s", (_, bytes, cause, line) => {
    expect(refusal(bytes)).toMatchObject({ detail: expect.stringMatching(cause), line });
  });

  test("but not nesting at the limit", () => {
    expect(JSON.stringify(read(nested(MAX_NESTING)).args(0))).toHaveLength(2 * MAX_NESTING);
  });

  test("a file cut at any byte", () => {
    const whole = data("#1=IFCA('it''s',/* c */(1.5,#1),.T.);");
    for (let length = 1; length < whole.length - ";\n".length; length++) {
      expect(refusal(whole.subarray(0, length)).detail, `cut at ${length}`).toMatch(/^Line \d+: .*truncated/);
    }
  });
});

test("a damaged file is refused, or else every instance decodes", () => {
  const whole = stepFile("IFC4", ["#1=IFCA('a\\S\\'b',(1.5,#2),IFCX(.T.));", '#2=(B("0F")C(/* c */$));']);
  const hit = fc.tuple(
    fc.integer({ min: whole.indexOf("#1"), max: whole.length - 28 }),
    fc.constantFrom(..."'(),;#\\/*\n.E"),
  );
  let accepted = 0;
  fc.assert(
    fc.property(fc.array(hit, { minLength: 1, maxLength: 3 }), (hits) => {
      const bytes = Buffer.from(whole);
      for (const [at, character] of hits) bytes.write(character, at);
      let file: StepFile;
      try {
        file = readStep(bytes);
      } catch (error) {
        return error instanceof ProblemError;
      }
      accepted++;
      file.problems();
      return content(file).length === file.count && Buffer.concat(file.write(new Map())).equals(bytes);
    }),
    { seed: 2, numRuns: 3000 },
  );
  expect(accepted).toBeGreaterThan(300);
});

test("class names that differ little are kept apart", () => {
  const name = fc.string({ unit: fc.constantFrom("A", "a", "B"), minLength: 1, maxLength: 9 });
  const around = fc.constantFrom("", "", " ", "  ", "/*(*/");
  const spelling = fc.tuple(around, fc.constantFrom("", "IFC", "X".repeat(58)), name, around);
  fc.assert(
    fc.property(fc.array(spelling, { maxLength: 400, size: "max" }), (spellings) => {
      const file = read(...spellings.map((parts, id) => `#${id}=${parts.join("")}(${id});`));
      expect(content(file)).toEqual(spellings.map(([, a, b], id) => [id, (a + b).toUpperCase(), [new Int(id)]]));
    }),
    { seed: 6, numRuns: 30 },
  );
});
