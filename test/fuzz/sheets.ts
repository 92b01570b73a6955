import { unzipSync, zipSync } from "fflate";
import { atOnce, readSheet, readStep, writeXlsx } from "#formats";
import { ModelState } from "#model";
import type { Table } from "#protocol";
import { findEdits, mergeSheet } from "#query";
import { checkCommit, rulebookOf } from "#validation";
import * as m from "../support/models/small-model.ts";
import { mutateBytes, pick, type Random } from "./mutate.ts";

const TOKENS = [
  ...',;\t"\n\0<>&[]./*',
  ...["1,234", "1e999", "900 mm", "\xff\xfe", ' t="e"', ' t="b"', ' r="ZZ9"', "<f>A1</f>", "__proto__", "#N/A"],
];
const COLUMNS = ["Name", "PredefinedType", "Pset_WallCommon.IsExternal", "Qto_WallBaseQuantities.Height", "material"];
const ROWS = [m.A, m.B, m.C].map((key) => ({ model: "m", key, cells: ["North", "STANDARD", true, 2.5, "Brick"] }));
const TABLE: Table = {
  revisions: { m: 1 },
  columns: COLUMNS,
  terms: COLUMNS.map(() => ({ type: "mixed", editable: true })),
  rows: ROWS,
};
const CSV = Buffer.from([["GlobalId", ...COLUMNS], ...ROWS.map(({ key, cells }) => [key, ...cells])].join("\n"));
const PARTS = unzipSync(await writeXlsx(TABLE, { units: "model" }));
const STATE = ModelState.open(readStep(m.smallModel("IFC4")));

export async function sheet(random: Random): Promise<void> {
  const part = pick(random, Object.keys(PARTS));
  const bytes =
    random() < 0.5
      ? mutateBytes(random, CSV, TOKENS)
      : zipSync({ ...PARTS, [part]: mutateBytes(random, PARTS[part], TOKENS) }, { level: 0 });
  const edits = atOnce(findEdits(await readSheet(bytes), STATE, { model: "m", units: "model", mark: undefined }));
  mergeSheet(STATE, edits, {
    author: { user: "supplier", application: "fuzz" },
    time: new Date(0),
    random: (count) => Uint8Array.from({ length: count }, () => random() * 256),
    check: (transition) => checkCommit(transition, rulebookOf(STATE).checks),
  });
}
