import { X } from "lucide-preact";
import type { JSX } from "preact";
import { useLayoutEffect } from "preact/hooks";
import { type ColourScheme, colouringOf, withRule } from "../query/colouring.ts";
import { IconButton } from "../ui/button.tsx";
import { useWorkspace } from "../workspace/workspace.ts";
import { ColourByColumn } from "./colour-by-column.tsx";
import { ColourByQueries } from "./colour-by-queries.tsx";
import { t } from "./colour-texts.ts";
import "./colour-card.css";

/** Says how the view is coloured, and is its legend. */
export function ColourCard(): JSX.Element | null {
  const workspace = useWorkspace();
  const { scheme, groups } = colouringOf(workspace);
  const current = scheme.value;
  const change = (next: ColourScheme | undefined): void => {
    scheme.value = next;
  };
  useLayoutEffect(() => {
    if (!current) groups.value = undefined;
  }, [current, groups]);
  if (!current) return null;
  const choose = (by: string): void => {
    if (by === "column") change({ ...current, by });
    else change(current.rules.length > 0 ? { ...current, by: "queries" } : withRule(current, ""));
  };
  const By = current.by === "column" ? ColourByColumn : ColourByQueries;
  return (
    <section class="view-card colour-card" aria-label={t("colours")}>
      <div class="colour-line">
        <select aria-label={t("colours")} value={current.by} onChange={(event) => choose(event.currentTarget.value)}>
          <option value="column">{t("column")}</option>
          <option value="queries">{t("queries")}</option>
        </select>
        <IconButton icon={X} label={t("clear")} onClick={() => change(undefined)} />
      </div>
      <By scheme={current} onChange={change} />
      {workspace.comparison.value && <p>{t("comparing")}</p>}
    </section>
  );
}
