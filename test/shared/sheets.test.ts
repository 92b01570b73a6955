import { execFile } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { afterAll, beforeAll, expect, test } from "vitest";
import { quoteWord } from "#query";
import { scratchFolder } from "../support/cli.ts";
import { provideLibreOffice, saveThroughLibreOffice } from "../support/libreoffice.ts";
import { modelPath, startServer, type TestServer } from "../support/server.ts";
import { modelFile, SHARED, STEP_MODELS } from "../support/shared.ts";
import { exportTable, handBack } from "../support/sheets.ts";

const DUPLEX = "architecture/duplex-revit2011-ifc2x3.ifc.gz";
const RATING = "Pset_DoorCommon.FireRating";
const CELLS_PER_SHEET = 30_000;
const UNCHANGED = { changes: [], edited: [], cells: [], warnings: [] };

const FILL_IN = `
import sys, openpyxl
book = openpyxl.load_workbook(sys.argv[1])
sheet = book.worksheets[0]
assert sheet.protection.sheet and sheet["A2"].protection.locked and not sheet["B2"].protection.locked
assert isinstance(sheet["C2"].value, float) and sheet["C1"].value == "OverallWidth [m]"
sheet["D2"], sheet["D3"], sheet["D4"] = "EI60", "EI30", "007"
sheet["C5"], sheet["C6"], sheet["E7"] = "1,4", "=0.5*3", "yes"
sheet["B8"] = "=not a formula"
sheet["B8"].data_type = "s"
sheet["H1"], sheet["H2"] = "Remarks", "Ask the architect"
sheet.delete_rows(10)
book.save(sys.argv[1])
`;

let server: TestServer;
beforeAll(async () => {
  server = await startServer();
});
afterAll(() => server.stop());

test("the Duplex's doors, filled in with openpyxl and saved by LibreOffice, land beside a colleague's edits", async () => {
  await provideLibreOffice();
  await server.importModel("duplex", readFileSync(modelFile(DUPLEX)));
  const columns = ["Name", "OverallWidth", RATING, "Pset_DoorCommon.SelfClosing", "type.Name", "container.Name"];
  const body = { where: "IfcDoor", columns };
  const rowsNow = async () => (await server.call("POST", "/v1/models/duplex/tables", { body })).body.rows;
  const rows = await rowsNow();
  const folder = scratchFolder();
  const [doors, untouched] = [join(folder, "doors.xlsx"), join(folder, "untouched.xlsx")];
  writeFileSync(doors, await exportTable(server, modelPath("duplex"), "xlsx", body));
  writeFileSync(untouched, await exportTable(server, modelPath("duplex"), "xlsx", await wideTable("duplex", "si")));
  await promisify(execFile)(join(SHARED, "tools/client-python"), ["-c", FILL_IN, doors]);
  const [returned, resaved] = (await saveThroughLibreOffice([doors, untouched], folder)).map((file) =>
    readFileSync(file),
  );

  const theirs = [
    { op: "setProperty", id: rows[0].key, pset: "Pset_DoorCommon", name: "FireRating", value: "EI90" },
    { op: "set", id: rows[1].key, attribute: "Name", value: "Renamed meanwhile" },
  ];
  expect((await server.commit("duplex", theirs, { token: (await server.makeToken("colleague")).token })).status).toBe(
    201,
  );
  expect((await handBack(server, "duplex", resaved)).body).toEqual(UNCHANGED);

  const conflict = {
    cell: "D2",
    key: rows[0].key,
    kind: "conflict",
    reason: expect.stringMatching(/colleague.*EI90.*EI60/),
  };
  const refused = await handBack(server, "duplex", returned);
  expect([refused.status, refused.body.cells]).toEqual([409, [conflict]]);
  const { status, body: commit } = await handBack(server, "duplex", returned, "skip=true");
  expect([status, commit.revision, commit.cells]).toEqual([201, 3, [conflict]]);

  const own = [
    [1, 2, "EI30"],
    [2, 2, "007"],
    [3, 1, 1.4],
    [4, 1, 1.5],
    [5, 3, true],
    [6, 0, "=not a formula"],
  ] as const;
  for (const [row, column, value] of [...own, [0, 2, "EI90"], [1, 0, "Renamed meanwhile"]] as const)
    rows[row].cells[column] = value;
  expect(await rowsNow()).toEqual(rows);
  const changed = commit.changes.filter(({ type }) => !/^Ifc(Rel|PropertySet)/.test(type));
  const fields = changed.flatMap(({ key, fields }) => fields.map(({ path }) => `${key} ${path.join(".")}`));
  expect(fields.sort()).toEqual(own.map(([row, column]) => `${rows[row].key} ${columns[column]}`).sort());
});

/** Every product and type, with its relations, and properties spread over all that the model has. */
async function wideTable(model: string, units: string, where = "IfcProduct, IfcTypeProduct") {
  const { rows } = (await server.call("POST", `${modelPath(model)}/tables`, { body: { where, columns: ["id"] } })).body;
  // A library of classifications has no products.
  if (rows.length === 0 && where !== "IfcRoot") return wideTable(model, units, "IfcRoot");
  const keys = rows.map(({ key }) => key);
  const { sets } = (await server.call("POST", `${modelPath(model)}/property-names`, { body: { keys } })).body;
  const all = sets.flatMap(({ name, properties }) => properties.map((each) => `${quoteWord(name)}.${quoteWord(each)}`));
  const step = Math.ceil(all.length / Math.min(150, CELLS_PER_SHEET / keys.length));
  const own = ["Name", "Description", "Tag", "PredefinedType", "OverallWidth", "Elevation", "class", "x"];
  const related = ["type.Name", "material.Name", "container.Name", "classification"];
  return { where, units, columns: [...own, ...related, ...all.filter((_, at) => at % step === 0)] };
}

test.each(STEP_MODELS)("an untouched sheet of %s changes nothing", async (file) => {
  const name = `model-${STEP_MODELS.indexOf(file)}`;
  await server.importModel(name, readFileSync(modelFile(file)));
  for (const units of ["model", "si"]) {
    const table = await wideTable(name, units);
    for (const format of ["xlsx", "csv"]) {
      const sheet = await exportTable(server, modelPath(name), format, table);
      expect((await handBack(server, name, sheet)).body, `${format} in ${units}`).toEqual(UNCHANGED);
    }
  }
});
