import { Box, ListTree, PanelRight, Table2 } from "lucide-preact";
import type { JSX } from "preact";
import { unsavedNotes } from "../inspector/unsaved.ts";
import { useWorkspace } from "../workspace/workspace.ts";
import { t } from "./pane-switch-texts.ts";

const ICONS = { tree: ListTree, view: Box, table: Table2, details: PanelRight };
export type PaneName = keyof typeof ICONS;

export function UnsavedCount({ n = unsavedNotes.value.length }: { readonly n?: number }): JSX.Element | null {
  const label = t("unsaved", { n });
  if (n === 0) return null;
  return (
    <span class="pane-unsaved" role="img" aria-label={label} title={label}>
      {n}
    </span>
  );
}

interface PaneSwitchProps {
  readonly front: PaneName;
  readonly unsavedCells: number;
  readonly onChange: (pane: PaneName) => void;
}

/** Chooses the one pane that a narrow screen shows, and says what is selected while the details are out of sight. */
export function PaneSwitch({ front, unsavedCells, onChange }: PaneSwitchProps): JSX.Element {
  const { selection, outline } = useWorkspace();
  const keys = selection.value;
  const name = keys.length === 1 && outline.get(keys[0])?.name;
  return (
    <nav class="pane-switch" aria-label={t("panes")}>
      {front === "view" && keys.length > 0 && (
        <button type="button" class="pane-switch-selection" onClick={() => onChange("details")}>
          {name || t("selected", { n: keys.length })}
        </button>
      )}
      {(Object.keys(ICONS) as PaneName[]).map((pane) => {
        const Icon = ICONS[pane];
        return (
          <button key={pane} type="button" aria-current={pane === front} onClick={() => onChange(pane)}>
            <Icon size={18} aria-hidden="true" />
            {t(pane)}
            {pane === "table" && <UnsavedCount n={unsavedCells} />}
            {pane === "details" && <UnsavedCount />}
          </button>
        );
      })}
    </nav>
  );
}
