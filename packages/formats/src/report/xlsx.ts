import type { WriteSheet } from "hucre";
import { type Language, translate } from "#messages";
import { say } from "#messages/exchange-files";
import { type Cell, type FindingsReport, MAX_XLSX_CELLS, problemError } from "#protocol";
import { plainSheet } from "../sheet/write-xlsx.ts";
import { type Figures, figuresOf, passRate, remarksOn, resultOf, scopeOf } from "./figures.ts";
import { type ReportTexts, reportTexts } from "./texts.ts";

const FIGURES = ["result", "passRate", "passed", "failed", "waived", "earlierPassRate", "fixed", "new"] as const;
const ELEMENT = ["globalId", "class", "name", "fault", "status", "reason", "waivedBy", "waivedOn"] as const;
const PLACE = ["model", "idsFile", "specification"] as const;

type Header = (typeof FIGURES | typeof ELEMENT | typeof PLACE)[number] | "revision" | "remarks" | "report";

export async function reportAsXlsx(report: FindingsReport, language: Language = "en"): Promise<Uint8Array> {
  const t = reportTexts(language);
  const sheet = (name: string, headers: Header[], rows: Cell[][]): WriteSheet =>
    plainSheet(
      name,
      headers.map((header) => t(header)),
      rows,
      (at) => (/passRate$/i.test(headers[at]) ? { numFmt: "0.0%" } : {}),
    );
  const { subject, models, since } = report;
  const specifications = models.flatMap(({ model, specifications }) =>
    specifications.map((each) => ({ ...each, place: [model, each.file, each.name] })),
  );
  const count = specifications.reduce((total, { failures }) => total + failures.length, 0);
  const most = Math.floor(MAX_XLSX_CELLS / (PLACE.length + ELEMENT.length));
  if (count > most) {
    throw problemError("too-large", say("workbookFull", { most, count }));
  }
  const summary = models.map((each) => [
    each.model,
    each.revision,
    ...(each.specifications.length > 0
      ? cellsOf(figuresOf(each.specifications), t)
      : [t("notChecked"), ...FIGURES.slice(1).map(() => null)]),
    remarksOn(each, since, t).join(" ") || null,
  ]);
  const elements = specifications.flatMap(({ place, failures }) =>
    failures.map(({ key, type, name, faults, isNew, waiver }) => [
      ...[...place, key, type, name, faults.map((fault) => translate(fault, language)).join("\n")],
      ...(waiver
        ? [t("waived"), waiver.reason, waiver.user, waiver.time.slice(0, 10)]
        : [t(isNew ? "newFailure" : "fails")]),
    ]),
  );
  const sheets = [
    sheet(t("models"), ["model", "revision", ...FIGURES, "remarks"], summary),
    sheet(
      t("specifications"),
      [...PLACE, ...FIGURES],
      specifications.map((each) => [...each.place, ...cellsOf(figuresOf([each]), t)]),
    ),
    sheet(t("failingElements"), [...PLACE, ...ELEMENT], elements),
    sheet(t("about"), ["report"], [[subject], [scopeOf(report, t)], [t("method")]]),
  ];
  return (await import("hucre/xlsx")).writeXlsx({ sheets });
}

function cellsOf(figures: Figures, t: ReportTexts): Cell[] {
  const { passed, failed, waived, before, fixed, added } = figures;
  const cells = [
    t(resultOf(figures)),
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
