import { type Language, translate } from "#messages";
import type { FindingsReport, ReportedFailure, ReportedModel, ReportedSpecification } from "#protocol";
import { escapeXml } from "../xml/escape.ts";
import { type Figures, figuresOf, passRate, remarksOn, resultOf, scopeOf } from "./figures.ts";
import { type ReportTexts, reportTexts } from "./texts.ts";

/** For one specification in one model. A page with many more is too slow to open. */
const MAX_LISTED = 1000;

const STYLE = `
body { max-width: 1100px; margin: 32px auto; padding: 0 20px; color: #1c2330; font: 14px/1.45 system-ui, sans-serif; }
h1 { margin: 0; font-size: 26px; }
h2 { margin: 40px 0 4px; font-size: 20px; }
h3 { margin: 24px 0 6px; font-size: 15px; }
h2, h3 { break-after: avoid; }
p { margin: 4px 0 12px; }
small, footer, .muted { color: #596273; font-size: 13px; font-weight: 400; }
small { display: block; }
footer { margin-top: 40px; }
table { width: 100%; border-collapse: collapse; }
th, td { padding: 6px 8px; border-bottom: 1px solid #dde1e8; text-align: left; vertical-align: top; }
h1, h2, h3, td { overflow-wrap: anywhere; }
th { background: #f2f4f7; font-size: 12px; }
tr { break-inside: avoid; }
a { color: #1a56b8; }
code, .result, .number { white-space: nowrap; }
.number { text-align: right; font-variant-numeric: tabular-nums; }
.bar { display: inline-block; width: 64px; height: 8px; margin-left: 8px; background: #e7a9a3; print-color-adjust: exact; }
.bar span { display: block; height: 100%; background: #23794a; }
.result { font-weight: 600; }
.passes { color: #1b6b3f; }
.fails { color: #b3261e; }
.waived { color: #805600; }
.failures td:first-child { width: 26%; }
.failures td:nth-child(2) { width: 190px; }
.failures td:last-child { width: 20%; }
`;

class Markup {
  constructor(readonly text: string) {}
}

type Part = Markup | string | number | false | undefined | readonly Part[];

/** Whatever is put in is escaped, unless this function made it. */
function html(literals: TemplateStringsArray, ...parts: Part[]): Markup {
  return new Markup(literals.map((literal, at) => literal + spell(parts[at])).join(""));
}

function spell(part: Part): string {
  if (part === false || part === undefined) return "";
  if (part instanceof Markup) return part.text;
  return typeof part === "object" ? part.map(spell).join("") : escapeXml(String(part));
}

/** One file, which runs no script and loads nothing. */
export function reportAsHtml(report: FindingsReport, language: Language = "en"): string {
  const t = reportTexts(language);
  const { subject, models, since } = report;
  const total = figuresOf(models.flatMap(({ specifications }) => specifications));
  const rows = models.map(({ model, revision, specifications }, at) =>
    row(
      html`<a href="#m${at}">${model}</a><small>${t("atRevision", { revision })}</small>`,
      figuresOf(specifications),
      since,
      specifications,
      t,
    ),
  );
  const all = models.flatMap(({ specifications }) => specifications);
  return html`<!doctype html>
<html lang="${language}">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${t("title", { subject })}</title>
<style>${new Markup(STYLE)}</style>
</head>
<body>
<h1>${t("title", { subject })}</h1>
<p class="muted">${scopeOf(report, t)}</p>
${figureTable(t("model"), [rows, models.length > 1 && row(html`<b>${t("allModels")}</b>`, total, since, all, t)], since, t)}
${models.map((model, at) => modelSection(model, `m${at}`, since, t))}
<footer>${t("method")}</footer>
</body>
</html>
`.text;
}

function modelSection(part: ReportedModel, id: string, since: string | undefined, t: ReportTexts): Markup {
  const { model, revision, sinceRevision, specifications } = part;
  const rows = specifications.map((each, at) => {
    const name = each.failures.length > 0 ? html`<a href="#${id}s${at}">${each.name}</a>` : each.name;
    return row(html`${name}<small>${each.rule}</small>`, figuresOf([each]), since, [each], t);
  });
  const state =
    sinceRevision === undefined
      ? t("revisionAlone", { revision })
      : t("revisionCompared", { revision, earlier: sinceRevision });
  return html`<h2 id="${id}">${model}</h2>
<p class="muted">${state} ${remarksOn(part, since, t).join(" ")}</p>
${rows.length > 0 && figureTable(t("specification"), rows, since, t)}
${specifications.map((each, at) => each.failures.length > 0 && failureTable(each, `${id}s${at}`, t))}`;
}

function figureTable(first: string, rows: Part, since: string | undefined, t: ReportTexts): Markup {
  const trend = since === undefined ? [] : [t("passRateAt", { since }), t("fixed"), t("new")];
  const headers = [t("passRate"), t("passed"), t("failed"), t("waived"), ...trend];
  return html`<table>
<thead><tr><th>${first}</th><th>${t("result")}</th>${headers.map((text) => html`<th class="number">${text}</th>`)}</tr></thead>
<tbody>${rows}</tbody>
</table>`;
}

function row(
  name: Markup,
  figures: Figures,
  since: string | undefined,
  of: readonly ReportedSpecification[],
  t: ReportTexts,
): Markup {
  const { passed, failed, waived, before, fixed, added } = figures;
  const result = of.length === 0 ? "notChecked" : resultOf(figures);
  const rate = passRate(figures);
  const bar = rate !== undefined && html`<span class="bar"><span style="width: ${percent(rate)}"></span></span>`;
  const trend = since === undefined ? [] : [percent(before && passRate(before)), fixed ?? "–", added ?? "–"];
  const cells = [[percent(rate), bar], passed, failed, waived, ...trend];
  return html`<tr><td>${name}</td><td class="result ${result}">${t(result)}</td>${cells.map((cell) => html`<td class="number">${cell}</td>`)}</tr>
`;
}

/** Rounded down, so that only a model without a failure shows 100%. */
function percent(rate: number | undefined): string {
  return rate === undefined ? "–" : `${Math.floor(rate * 1000 + 1e-9) / 10}%`;
}

function failureTable({ name, failures }: ReportedSpecification, id: string, t: ReportTexts): Markup {
  const listed = [...failures.filter(({ waiver }) => !waiver), ...failures.filter(({ waiver }) => waiver)];
  const more = listed.length - MAX_LISTED;
  return html`<h3 id="${id}">${name}</h3>
<table class="failures">
<thead><tr><th>${t("element")}</th><th>GlobalId</th><th>${t("fault")}</th><th>${t("status")}</th></tr></thead>
<tbody>${listed.slice(0, MAX_LISTED).map((failure) => failureRow(failure, t))}</tbody>
</table>
${more > 0 && html`<p class="muted">${t("moreInXlsx", { more })}</p>`}`;
}

function failureRow({ key, type, name, faults, isNew, waiver }: ReportedFailure, t: ReportTexts): Markup {
  const status = waiver
    ? html`<span class="result waived">${t("waived")}</span> ${waiver.reason}<small>${waiver.user}, ${waiver.time.slice(0, 10)}</small>`
    : html`<span class="result fails">${t(isNew ? "newFailure" : "fails")}</span>`;
  return html`<tr><td>${key === null ? t("theModel") : name}<small>${type}</small></td><td><code>${key ?? ""}</code></td><td>${faults.map((fault) => html`<div>${translate(fault, t.language)}</div>`)}</td><td>${status}</td></tr>
`;
}
