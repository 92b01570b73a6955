import type { JSX } from "preact";
import { useLayoutEffect, useMemo } from "preact/hooks";
import type { Cell, Table } from "#protocol";
import { language } from "../i18n/language.ts";
import { type ColourScheme, colouringOf } from "../query/colouring.ts";
import { QueryInput } from "../query/query-input.tsx";
import { useAnswerTo } from "../query/use-answer-to.ts";
import { useWorkspace } from "../workspace/workspace.ts";
import { t } from "./colour-texts.ts";
import { legendOf } from "./legend.ts";

const MAX_LISTED = 300;

interface Props {
  readonly scheme: ColourScheme;
  readonly onChange: (scheme: ColourScheme) => void;
}

function wordsFor(value: Cell): string {
  if (typeof value === "boolean") return t(value ? "yes" : "no");
  if (typeof value === "number") return value.toLocaleString(language.value, { maximumSignificantDigits: 6 });
  return value ?? t("noValue");
}

export function ColourByColumn({ scheme, onChange }: Props): JSX.Element {
  const workspace = useWorkspace();
  const { column, where } = scheme;
  const isWhole = column.trim() !== "" && where.trim() !== "";
  const { answer, mistake, reason } = useAnswerTo<Table>("tables", isWhole ? { where, columns: [column] } : undefined);
  const colours = useMemo(() => new Map<Cell, string>(), [answer?.columns[0]]);
  const legend = useMemo(() => answer && legendOf(answer.rows, colours), [answer]);
  useLayoutEffect(() => {
    colouringOf(workspace).groups.value = legend;
  }, [workspace, legend]);
  const unit = answer?.terms[0]?.unit;
  return (
    <>
      <QueryInput
        kind="query"
        label={t("whereLabel")}
        value={where}
        mistake={mistake}
        reason={mistake && reason}
        onChange={(text) => onChange({ ...scheme, where: text })}
      />
      <QueryInput
        kind="column"
        label={t("columnLabel")}
        placeholder={t("columnExample")}
        value={column}
        where={where}
        mistake={mistake}
        reason={reason}
        onChange={(text) => onChange({ ...scheme, column: text })}
      />
      {legend?.length === 0 && <p>{t("nothing")}</p>}
      {legend && legend.length > 0 && (
        <ul aria-label={t("legend")}>
          {legend.slice(0, MAX_LISTED).map(({ colour, values, keys }) => (
            <li key={JSON.stringify(values)}>
              <button type="button" title={t("select", { n: keys.length })} onClick={() => workspace.select(keys)}>
                <i style={{ background: colour }} />
                <span>
                  {values.map(wordsFor).join(" – ")}
                  {unit && typeof values[0] === "number" && ` ${unit}`}
                </span>
                <small>{keys.length.toLocaleString(language.value)}</small>
              </button>
            </li>
          ))}
        </ul>
      )}
      {legend && legend.length > MAX_LISTED && <p>{t("more", { n: legend.length - MAX_LISTED })}</p>}
    </>
  );
}
