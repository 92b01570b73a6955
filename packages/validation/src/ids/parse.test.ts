import { expect, test } from "vitest";
import { entity, facet, idsText, specification } from "../../../../test/support/models/ids-text.ts";
import { parseIds } from "./index.ts";
import { Patterns } from "./pattern.ts";

const WALL = entity("IFCWALL");
const requiring = (requirements) => idsText(specification(WALL, requirements));
const CLEAN = requiring(facet("attribute", { name: "Name" }));
const named = (value) => requiring(facet("attribute", { name: "Name", value }));
const declared = (encoding) => `<?xml version="1.0" encoding="${encoding}"?>${CLEAN}`;

test.each([
  ["a byte order mark", Buffer.from(`\ufeff${declared("UTF-8")}`)],
  ["UTF-16", Buffer.from(`\ufeff${declared("UTF-16")}`, "utf16le")],
  ["big-endian UTF-16 without a mark", Buffer.from(CLEAN, "utf16le").swap16()],
  ["UTF-8 that claims to be UTF-16", Buffer.from(declared("utf-16"))],
  ["UTF-8 that claims to be Latin-1", Buffer.from(declared("ISO-8859-1"))],
  ["Latin-1", Buffer.from(declared("ISO-8859-1"), "latin1")],
  ["a prefix", Buffer.from(CLEAN.replace(/<(\/?)/g, "<$1i:").replace("xmlns=", "xmlns:i="))],
  [
    "CDATA, comments and CRLF",
    Buffer.from(CLEAN.replace("Maße", "<![CDATA[Ma]]><!-- -->&#223;e").replaceAll("\n", "\r\n")),
  ],
])("reads a file with %s", (_, bytes) => {
  expect(parseIds(bytes, "f")).toMatchObject({
    title: "Maße",
    specifications: [{ rule: "f/S", requirements: [{ facet: { wanted: "a value for Name" } }] }],
  });
});

test.each([
  ["", 1, "the file is empty"],
  ["ISO-10303-21;\nHEADER;\n", 1, "an IFC model, not an IDS file"],
  ["PK\x03\x04", 1, "a zip or a spreadsheet"],
  ['{\n"specifications": []\n}', 1, "not an IDS file, which is XML"],
  [CLEAN.replace("</requirements>", "</requirement>"), 4, "not well-formed XML"],
  [`<!DOCTYPE ids [<!ENTITY a "b">]>${CLEAN}`, 1, "DOCTYPE is not allowed"],
  [named("&a;"), 4, "undefined entity"],
  [Buffer.from(CLEAN, "latin1"), 2, "not valid utf-8"],
  [Buffer.from(declared("runes"), "latin1"), 1, "encoding runes is unknown"],
  ["<html/>", 1, "root element must be <ids>"],
  [requiring("<a>".repeat(100)), 4, "nested more than 32 deep"],
  [requiring("<atribute\n/>"), 4, "cannot hold <atribute>"],
  [requiring(facet("material", {}, 'cardinalty="optional"')), 4, "cannot have the attribute cardinalty"],
  [requiring(facet("material", {}, 'cardinality="maybe"')), 4, "must be required or prohibited or optional"],
  [requiring(facet("property", { propertySet: "A" })), 4, "needs a <baseName>"],
  [
    requiring(facet("property", { propertySet: "A", baseName: "B" }, 'dataType="IFCLABLE"')),
    4,
    "dataType is 'IFCLABLE'",
  ],
  [idsText(specification(entity("IfcWall"))), 3, "must be written IFCWALL"],
  [idsText(specification(entity("IFCWAL"))), 3, "not a class of IFC"],
  [idsText(specification(WALL, WALL, "prohibited")), 4, "cannot have requirements"],
  [CLEAN.replace("IFC4", "IFC9"), 3, "ifcVersion has 'IFC9'"],
  [named({ minInclusive: "1,5" }), 4, "must be a number"],
  [named({ pattern: "(a" }), 4, "a ( is not closed"],
  [named({ pattern: "[a" }), 4, "a [ is not closed"],
  [named({ pattern: "(a)\\1" }), 4, "XSD has no \\1; XSD patterns have no backreferences"],
  [named({ pattern: "(?=.*A).+" }), 4, "XSD patterns have no lookahead"],
  [named({ pattern: "a(?!b).*" }), 4, "XSD patterns have no lookahead"],
  [named({ pattern: "(?&lt;!a)b" }), 4, "XSD patterns have no lookbehind"],
  [named({ pattern: "(?P&lt;n>a)" }), 4, "no named groups"],
  [named({ pattern: "(?i)wall" }), 4, "no flags"],
  [named({ pattern: "(?>a)" }), 4, "no atomic groups"],
  [named({ pattern: ".*?a" }), 4, "no lazy repeats"],
  [named({ pattern: "a{1,2}?" }), 4, "no lazy repeats"],
  [named({ pattern: "a++" }), 4, "no possessive repeats"],
  [named({ pattern: "\\bwall" }), 4, "no word boundaries"],
  [named({ pattern: "\\Awall" }), 4, "no anchors"],
  [named({ pattern: "\\u00e9" }), 4, "no character codes"],
  [named({ pattern: "*.ifc" }), 4, "a * has nothing to repeat"],
  [named({ pattern: "((a{99}){99}){99}" }), 4, "repeats written out"],
  [named({ pattern: "(".repeat(99) }), 4, "nested more than 50 deep"],
  [named({ pattern: Array.from({ length: 300 }, (_, n) => `${n}.{999}`) }), 4, "too large together"],
])("refuses broken file %# with its line and cause", (text, line, cause) => {
  const problem = expect.objectContaining({ line, detail: expect.stringContaining(cause) });
  expect(() => parseIds(Buffer.from(text), "f")).toThrow(expect.objectContaining({ problem }));
});

test("refuses a file past the size limit", () => {
  expect(() => parseIds(new Uint8Array(2 ** 22 + 1), "f")).toThrow("larger than 4 MiB");
});

test("specifications of one name get different rule ids", () => {
  const { specifications } = parseIds(Buffer.from(idsText(specification(WALL), specification(WALL))), "f");
  expect(specifications.map(({ rule }) => rule)).toEqual(["f/S", "f/S (2)"]);
});

test.each([
  ["a|b", "b", "ab"],
  ["^a$", "^a$", "a"],
  ["\\d{2,}", "1٣", "1"],
  ["\\w+", "墙é1", "a_b"],
  ["[\\S]\\s.", "a 𠀋", "a \n"],
  ["[a-z-[aeiou]]+", "xyz", "xa"],
  ["[^\\W-[\\d]]", "a", "1"],
  ["[+-]?[-a]", "--", "+,"],
  ["\\i\\c*", "a-1", "1a"],
  ["\\p{Lu}\\P{IsBasicLatin}", "É墙", "Éa"],
  ["(a+)+b", "aab", "a".repeat(20_000)],
])("the pattern %s means what it does in XSD", (source, matching, other) => {
  expect([matching, other].map(new Patterns().compile(source))).toEqual([true, false]);
});
