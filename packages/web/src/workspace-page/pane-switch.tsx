import { Box, ListTree, PanelRight, Table2 } from "lucide-preact";
import type { JSX } from "preact";
import { unsavedNotes } from "../inspector/refusals/unsaved.ts";
import type { Workspace } from "../workspace/workspace.ts";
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
  /** The models whose selection is named. */
  readonly workspaces: readonly Workspace[];
  /** Absent on a page that has no table. */
  readonly unsavedCells?: number;
  readonly onChange: (pane: PaneName) => void;
}

/** Chooses the one pane that a narrow screen shows, and says what is selected while the details are out of sight. */
export function PaneSwitch({ front, workspaces, unsavedCells, onChange }: PaneSwitchProps): JSX.Element {
  const keys = workspaces.flatMap(({ selection }) => selection.value);
  const workspace = workspaces.find(({ selection }) => selection.value.length > 0);
  const panes = (Object.keys(ICONS) as PaneName[]).filter((pane) => pane !== "table" || unsavedCells !== undefined);
  const name = keys.length === 1 && workspace?.outline.get(keys[0])?.name;
  return (
    <nav class="pane-switch" aria-label={t("panes")}>
      {front === "view" && keys.length > 0 && (
        <button type="button" class="pane-switch-selection" onClick={() => onChange("details")}>
          {name || t("selected", { n: keys.length })}
        </button>
      )}
      {panes.map((pane) => {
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
