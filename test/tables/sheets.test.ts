import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { strToU8, unzipSync, zipSync } from "fflate";
import { readXlsx } from "hucre/xlsx";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { runCli, scratchFolder } from "../support/cli.ts";
import * as m from "../support/models/small-model.ts";
import { doorsModel } from "../support/models/table-models.ts";
import { modelPath, startServer, type TestServer } from "../support/server.ts";
import { exportTable, handBack, refill } from "../support/sheets.ts";

const [A, B, C] = ["A", "B", "C"].map((name) => m.guid(name));
const DOORS = [
  { name: "A", width: 900, supply: { Code: "IFCLABEL('007'),$", Depth: "IFCLENGTHMEASURE(4.),#8" } },
  { name: "B", width: 800, supply: { Code: "IFCLABEL('=1+1'),$" } },
  { name: "C", level: 2, supply: { Code: "IFCLABEL('#N/A'),$" } },
];
const RATING = "Pset_DoorCommon.FireRating";
const COLUMNS = ["Name", "OverallWidth", RATING, "Pset_DoorCommon.IsExternal", "Supply.Code", "OperationType", "class"];
const TABLE = { where: "IfcDoor", columns: COLUMNS, sort: "Name" };

let server: TestServer;
let colleague: string;
let count = 0;
beforeAll(async () => {
  server = await startServer();
  colleague = (await server.makeToken("colleague")).token;
});
afterAll(() => server.stop());

async function site(file: Uint8Array = doorsModel("millimetres", DOORS)) {
  const name = `doors-${++count}`;
  await server.importModel(name, file);
  const table = (columns: string[], where = "IfcDoor") =>
    server.call("POST", `${modelPath(name)}/tables`, { body: { where, columns, sort: "Name" } });
  return {
    name,
    sheet: (format = "xlsx", more = {}) => exportTable(server, modelPath(name), format, { ...TABLE, ...more }),
    push: (file: Uint8Array | string, query = "") => handBack(server, name, file, query),
    cells: async (columns: string[], where?: string) => (await table(columns, where)).body.rows.map((row) => row.cells),
    async colleagueDoes(...ops: object[]) {
      expect((await server.commit(name, ops, { token: colleague })).status).toBe(201);
    },
  };
}

const rename = (id: string, value: string) => ({ op: "set", id, attribute: "Name", value });
const faultsOf = ({ body }) => body.cells.map(({ cell, key, kind }) => [cell, key, kind]);
const editsOf = ({ body }) => body.edited.map(({ cell, after }) => [cell, after]);

describe("an exported workbook", () => {
  test("has typed cells, units, drop-downs and locked identities", async () => {
    const { sheets } = await readXlsx(await (await site()).sheet(), { readStyles: true });
    const [{ rows, cells, dataValidations, protection }] = sheets;
    expect(rows[0].slice(0, 3)).toEqual(["GlobalId", "Name", "OverallWidth [mm]"]);
    expect(rows[1]).toEqual([A, "A", 900, "EI30", null, "007", null, "IfcDoor"]);
    expect([rows[2][5], cells.get("2,5").formula, cells.get("3,5").type]).toEqual(["=1+1", undefined, "richText"]);
    expect(protection).toMatchObject({ sheet: true, sort: true, autoFilter: true, insertColumns: true });
    expect(["1,0", "1,1"].map((at) => cells.get(at).style.protection?.locked !== false)).toEqual([true, false]);
    expect(dataValidations.find(({ range }) => range === "G2:G4").formula1).toMatch(/^ifcsync_choices!\$A\$7:/);
    expect(sheets[2].rows[6]).toContain("SINGLE_SWING_LEFT");
  });

  test.each(["xlsx", "csv"])("changes nothing as %s, whatever colleagues did since", async (format) => {
    const { sheet, push, colleagueDoes } = await site();
    const files = [await sheet(format), await sheet(format, { units: "si" })];
    await colleagueDoes(rename(A, "Theirs"), { op: "delete", id: B });
    for (const file of files) {
      const { status, body } = await push(file, format === "csv" ? "base=1" : "");
      expect([status, body]).toEqual([200, { changes: [], edited: [], cells: [], warnings: [] }]);
    }
  });

  test("is taken by each model of a project for its own rows, and by no other model", async () => {
    for (const [name, units] of [
      ["metric", "millimetres"],
      ["imperial", "feet"],
    ] as const) {
      const body = doorsModel(units, [{ name: "A", width: 3 }]);
      await server.call("PUT", `/v1/models/${name}?project=campus`, { body });
    }
    const exported = await exportTable(server, "/v1/projects/campus", "xlsx", {
      where: "IfcDoor",
      columns: ["OverallWidth"],
    });
    const file = await refill(exported, (rows) => {
      for (const row of rows.slice(1)) row[1] = row[2] === "metric" ? 0.9 : 1.524;
    });
    for (const [name, width] of [
      ["metric", 900],
      ["imperial", 5],
    ] as const) {
      expect((await handBack(server, name, file)).body.warnings).toEqual([expect.stringContaining("other models")]);
      expect((await server.entity(name, A)).attributes.OverallWidth).toBe(width);
    }
    expect((await (await site()).push(file)).body.code).toBe("base-needed");
  });
});

describe("a returned sheet", () => {
  test("lands its author's cells beside a colleague's, and names the conflict", async () => {
    const { sheet, push, cells, colleagueDoes } = await site();
    const file = await refill(await sheet(), (rows) => {
      [rows[1][3], rows[2][1], rows[2][2], rows[3][1]] = ["EI60", "B mine", 850, "C alike"];
    });
    await colleagueDoes(rename(A, "A theirs"), rename(B, "B theirs"), rename(C, "C alike"));

    const refused = await push(file);
    expect([refused.status, faultsOf(refused)]).toEqual([409, [["B3", B, "conflict"]]]);
    expect(refused.body.cells[0].reason).toMatch(/^colleague changed Name .* "B" to "B theirs" in revision 2/);
    const preview = await push(file, "dryRun");
    expect([preview.status, faultsOf(preview)]).toEqual([200, faultsOf(refused)]);
    expect(editsOf(preview)).toEqual([
      ["D2", "EI60"],
      ["C3", 850],
    ]);

    const landed = await push(file, "skip=true&id=once");
    expect([landed.status, landed.body.revision, faultsOf(landed)]).toEqual([201, 3, faultsOf(refused)]);
    expect(await cells(["Name", "OverallWidth", RATING])).toEqual([
      ["A theirs", 900, "EI60"],
      ["B theirs", 850, "EI30"],
      ["C alike", null, "EI30"],
    ]);
    const retried = await push(file, "skip=true&id=once");
    expect([retried.body.hash, faultsOf(retried)]).toEqual([landed.body.hash, faultsOf(landed)]);
  });

  test("of which several race for one cell lands once", async () => {
    const { sheet, push } = await site();
    const exported = await sheet();
    const files = await Promise.all([1, 2, 3, 4].map((n) => refill(exported, (rows) => rows[1].splice(1, 1, `A${n}`))));
    const answers = await Promise.all(files.map((file) => push(file)));
    expect(answers.map(({ status }) => status).sort()).toEqual([201, 409, 409, 409]);
  });

  test("may be sorted, cut, retitled and given columns and formulas", async () => {
    const { sheet, push, cells } = await site();
    const change = (rows) => {
      const [header, a, , c] = rows.splice(0).map((row) => row.reverse());
      [a[3], a[5], c[1]] = ["yes", "1,4 m", "single swing left"];
      rows.push(
        ["Door schedule"],
        [],
        [...header, "Notes", "Supply.Depth (mm)"],
        [...c, "ask", 55],
        [],
        [...a, "", null],
      );
    };
    const answer = await push(
      await refill(await sheet(), change, { "3,5": { formula: "2*500", formulaResult: 1000 } }),
    );
    expect(answer.body.warnings).toEqual([expect.stringContaining('Column I, "Notes", was not read')]);
    expect(await cells(["OverallWidth", "Pset_DoorCommon.IsExternal", "OperationType", "Supply.Depth"])).toEqual([
      [1400, true, null, 40],
      [800, null, null, null],
      [1000, null, "SINGLE_SWING_LEFT", 55],
    ]);
  });

  test("has each cell that cannot land named, and the rest lands with skip", async () => {
    const { sheet, push, cells, colleagueDoes } = await site();
    const change = (rows) => {
      rows[1] = [A, new Date("2026-01-02"), "1,234", null, "perhaps", 7, "REVOLVES", "IfcWall"];
      [rows[2][1], rows[2][2], rows[3][1]] = ["B2", -5, "C2"];
      rows.push([m.guid("nobody"), "New"], [null, "Newer"]);
    };
    const file = await refill(await sheet(), change, { "2,3": { formula: "D2" } });
    await colleagueDoes({ op: "lock", id: m.guid("L2") });
    const refused = await push(file);
    expect(refused.status).toBe(422);
    expect(faultsOf(refused)).toEqual([
      ...["B2", "C2", "D2", "E2", "F2", "G2"].map((cell) => [cell, A, "bad-value"]),
      ["H2", A, "read-only"],
      ["C3", B, "rule"],
      ["D3", B, "bad-value"],
      ["B4", C, "locked"],
      ["A5", m.guid("nobody"), "unknown-row"],
      ["A6", null, "unknown-row"],
    ]);
    expect(refused.body.cells[1].reason).toContain("1.234 or 1234");
    expect(editsOf(await push(file, "skip"))).toEqual([["B3", "B2"]]);
    expect(await cells(["Name"])).toEqual([["A"], ["B2"], ["C"]]);
  });

  test("names a row whose element was deleted, and two rows that disagree", async () => {
    const { push, colleagueDoes } = await site();
    await colleagueDoes({ op: "delete", id: C });
    const answer = await push(`GlobalId,Name\n${A},x\n${A},y\n${B},z\n${B},z\n${C},w\n`, "base=1&skip");
    expect(faultsOf(answer)).toEqual([
      ["B2", A, "bad-value"],
      ["B3", A, "bad-value"],
      ["B6", C, "conflict"],
    ]);
    expect(editsOf(answer)).toEqual([["B4", "z"]]);
  });

  test("changes no sibling through a shared set, and gives a new property its template's type", async () => {
    const { name, push, cells } = await site(m.smallModel("IFC4"));
    const columns = ["Pset_WallCommon.FireRating", "Qto_WallBaseQuantities.Height"];
    const siblings = () => cells(columns, `IfcWall, ! ${m.A}`);
    const before = await siblings();
    expect((await push(`GlobalId;${columns.join(";")}\n${m.A};007;2,5\n`)).body.cells).toEqual([]);
    expect([await cells(columns, m.A), await siblings()]).toEqual([[["007", 2.5]], before]);
    expect(String(await server.exportModel(name))).toContain("IFCQUANTITYLENGTH('Height',$,$,2.5");
  });

  test("sets a classification, a type, a material and a container by name, and clears a cell", async () => {
    const { push, cells, colleagueDoes } = await site();
    const type = (Name: string) => ({
      op: "create",
      type: "IfcDoorType",
      attributes: { Name, PredefinedType: "DOOR", OperationType: "NOTDEFINED" },
    });
    await colleagueDoes(type("Heavy"), type("Twin"), type("Twin"));
    const columns = ["classification.Uniclass", "type.Name", "material.Name", "container.Name", "Supply.Code"];
    const answer = await push(
      `GlobalId,${columns}\n${A},Pr_30,Heavy,Oak,Level 2,\n${B},,Twin,,Level 9,'=2+2\n`,
      "skip",
    );
    expect(faultsOf(answer)).toEqual([
      ["C3", B, "bad-value"],
      ["E3", B, "bad-value"],
    ]);
    expect((await cells(columns)).slice(0, 2)).toEqual([
      ["Pr_30", "Heavy", "Oak", "Level 2", null],
      [null, "Plain", null, "Level 1", "=2+2"],
    ]);
  });
});

describe("a CSV file", () => {
  test("without a base takes back nobody's work", async () => {
    const { name, sheet, push, colleagueDoes } = await site();
    const stale = String(await sheet("csv")).replace(",800,", ",810,");
    await colleagueDoes(rename(A, "Theirs"));
    await server.commit(name, [rename(C, "Own")]);
    const answer = await push(stale, "skip");
    expect(faultsOf(answer)).toEqual([
      ["B2", A, "conflict"],
      ["B4", C, "conflict"],
    ]);
    expect(editsOf(answer)).toEqual([["C3", 810]]);
    expect(editsOf(await push(`GlobalId,Name\n${C},Own again`))).toEqual([["B2", "Own again"]]);
  });

  test.each([
    [";", "1,4", "", 1.4],
    [";", "1.234,5", "", 1234.5],
    [";", "1 234", "", 1234],
    [";", "0,900", "", 0.9],
    [";", "1,234", "decimal=comma", 1.234],
    [";", "1.234", "decimal=comma", 1234],
    [";", "1.234", "", "may mean"],
    [",", "1.234", "", 1.234],
    [",", '"1,234"', "", "may mean"],
    [",", "1,4", "", "more fields"],
    ["\t", " 3 ft ", "", 914.4],
    ["\t", "3 kg", "", "no known unit of length"],
    ["\t", "1.2.3", "", "not a number"],
  ])("with %j reads %s (%s) as %s", async (delimiter, text, query, expected) => {
    const { push } = await site();
    const { body } = await push(`GlobalId${delimiter}OverallWidth\r\n${A}${delimiter}${text}\r\n`, `dryRun&${query}`);
    if (typeof expected === "number") expect(body.edited[0].after).toBe(expected);
    else expect(body.cells[0].reason).toContain(expected);
  });

  test("changes nothing by padding or by non-breaking spaces", async () => {
    const { push } = await site();
    const { body } = await push(`GlobalId;Name;container\n ${A} ; A ;Level\u00a01\n`);
    expect(body).toEqual({ changes: [], edited: [], cells: [], warnings: [] });
  });

  test("may be in a code page of Windows, or UTF-16", async () => {
    const { push } = await site();
    const text = `GlobalId\tName\n${A}\tTür für Büro\n`;
    for (const file of [Buffer.from(text, "latin1"), Buffer.from(`\ufeff${text}`, "utf16le")]) {
      expect(editsOf(await push(file, "dryRun"))).toEqual([["B2", "Tür für Büro"]]);
    }
  });
});

test("a file that is no sheet, or that spans too much, is refused with the cause", async () => {
  const { sheet, push } = await site();
  const parts = unzipSync(await sheet());
  const far = '<worksheet><sheetData><row r="900000"><c r="XFD900000"><v>1</v></c></row></sheetData></worksheet>';
  const declaredLarge = Buffer.from(zipSync({ "xl/a.xml": strToU8("a") }));
  declaredLarge.writeUInt32LE(2 ** 30, declaredLarge.indexOf("PK\x01\x02") + 24);
  for (const [file, status, cause] of [
    ["Name,Tag\nA,1\n", 400, "no header GlobalId"],
    [`GlobalId,Name\n${A},"open\n`, 400, "line 2"],
    [Buffer.from("d0cf11e0a1b11ae1", "hex"), 400, "old .xls"],
    [zipSync({ "content.xml": strToU8("<a/>") }), 400, "no xlsx workbook"],
    [zipSync({ ...parts, "xl/worksheets/sheet1.xml": strToU8(far) }), 413, "spans more than"],
    [declaredLarge, 413, "Unpacked"],
  ] as const) {
    expect((await push(file)).body).toMatchObject({ status, detail: expect.stringContaining(cause) });
  }
});

test("typed cells become ops, and change nothing until those are committed", async () => {
  const { name } = await site();
  const typed = [
    ["OverallWidth", "1,1"],
    ["Name", "A"],
    ["Pset_DoorCommon.IsExternal", "no"],
    ["GlobalId", "x"],
  ];
  const cells = typed.map(([column, value], at) => ({ cell: `c${at}`, key: A, column, value }));
  const answer = await server.call("POST", `${modelPath(name)}/cell-edits`, { body: { units: "si", cells } });
  expect([answer.body.revision, faultsOf(answer)]).toEqual([1, [["c3", A, "read-only"]]]);
  expect(answer.body.ops).toEqual([
    { op: "set", id: A, attribute: "OverallWidth", value: 1100 },
    { op: "setProperty", id: A, pset: "Pset_DoorCommon", name: "IsExternal", value: false },
  ]);
});

test("only an editor hands a sheet back", async () => {
  const [{ name }, { token }] = [await site(), await server.makeToken("reader", "viewer")];
  expect((await handBack(server, name, `GlobalId,Name\n${A},x`, "", token)).status).toBe(403);
});

test("ifcsync push previews a sheet, names its faults, and lands the rest", async () => {
  const { name } = await site();
  const file = join(scratchFolder(), "doors.csv");
  writeFileSync(file, `GlobalId,OverallWidth\n${A},950\n${B},wide\n`);
  const push = (...flags: string[]) =>
    runCli(["push", name, file, ...flags], { env: { IFCSYNC_SERVER: server.url, IFCSYNC_TOKEN: server.token } });
  expect(await push("--dry-run")).toMatchObject({
    code: 1,
    stdout: expect.stringContaining(`B2 ${A} OverallWidth: 900 -> 950`),
  });
  expect(await push()).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(`BAD-VALUE B3 ${B}: "wide" is not a number.`),
  });
  expect((await push("--prefer", "file")).stderr).toContain("--prefer is not for a sheet");
  expect(await push("--skip")).toMatchObject({
    code: 0,
    stdout: expect.stringContaining("revision 2: 1 cell changed, 1 cannot land"),
  });
});
