import type { WriteSheet } from "hucre";
import { type Cell, type FindingsReport, MAX_XLSX_CELLS, problemError } from "#protocol";
import { plainSheet } from "../sheet/write-xlsx.ts";
import { type Figures, figuresOf, METHOD, passRate, remarksOn, resultOf, scopeOf } from "./figures.ts";

const FIGURES = ["Result", "Pass rate", "Passed", "Failed", "Waived", "Earlier pass rate", "Fixed", "New"];
const ELEMENT = ["GlobalId", "Class", "Name", "What is wrong", "Status", "Reason", "Waived by", "Waived on"];
const PLACE = ["Model", "IDS file", "Specification"];

export async function reportAsXlsx(report: FindingsReport): Promise<Uint8Array> {
  const { subject, models, since } = report;
  const specifications = models.flatMap(({ model, specifications }) =>
    specifications.map((each) => ({ ...each, place: [model, each.file, each.name] })),
  );
  const count = specifications.reduce((total, { failures }) => total + failures.length, 0);
  const most = Math.floor(MAX_XLSX_CELLS / (PLACE.length + ELEMENT.length));
  if (count > most) {
    const detail = `A workbook lists ${most} failing elements, and there are ${count}.`;
    throw problemError("too-large", `${detail} Report on one model at a time, or take the JSON.`);
  }
  const summary = models.map((each) => [
    each.model,
    each.revision,
    ...(each.specifications.length > 0
      ? cellsOf(figuresOf(each.specifications))
      : ["Not checked", ...FIGURES.slice(1).map(() => null)]),
    remarksOn(each, since).join(" ") || null,
  ]);
  const elements = specifications.flatMap(({ place, failures }) =>
    failures.map(({ key, type, name, faults, isNew, waiver }) => [
      ...[...place, key, type, name, faults.join("\n")],
      ...(waiver
        ? ["Waived", waiver.reason, waiver.user, waiver.time.slice(0, 10)]
        : [isNew ? "New failure" : "Fails"]),
    ]),
  );
  const sheets = [
    sheet("Models", ["Model", "Revision", ...FIGURES, "Remarks"], summary),
    sheet(
      "Specifications",
      [...PLACE, ...FIGURES],
      specifications.map((each) => [...each.place, ...cellsOf(figuresOf([each]))]),
    ),
    sheet("Failing elements", [...PLACE, ...ELEMENT], elements),
    sheet("About", ["Requirements report"], [[subject], [scopeOf(report)], [METHOD]]),
  ];
  return (await import("hucre/xlsx")).writeXlsx({ sheets });
}

function cellsOf(figures: Figures): Cell[] {
  const { passed, failed, waived, before, fixed, added } = figures;
  const cells = [
    resultOf(figures),
    passRate(figures),
    passed,
    failed,
    waived,
    before && passRate(before),
    fixed,
    added,
  ];
  return cells.map((cell) => cell ?? null);
}

function sheet(name: string, headers: string[], rows: Cell[][]): WriteSheet {
  return plainSheet(name, headers, rows, (at) => (/pass rate$/i.test(headers[at]) ? { numFmt: "0.0%" } : {}));
}
