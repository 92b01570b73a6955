import { Table2 } from "lucide-preact";
import type { JSX } from "preact";
import { useRef, useState } from "preact/hooks";
import { isNarrow } from "../app/narrow-screen.ts";
import { TopBar } from "../app/top-bar.tsx";
import { BranchBar } from "../branches/branch-bar.tsx";
import { ModelClashAlert, ModelClashes, ModelClashesLabel, useClashProject } from "../clashes/model-clashes.tsx";
import { ConnectionStatus } from "../connection/connection.tsx";
import { IssuePane } from "../issues/issue-pane.tsx";
import { t as issueText } from "../issues/texts.ts";
import { ModelActions } from "../models/model-actions.tsx";
import { readPreference, writePreference } from "../preferences/preferences.ts";
import { People } from "../tree/people.tsx";
import { Tree } from "../tree/tree.tsx";
import { Boundary } from "../ui/boundary.tsx";
import { Button } from "../ui/button.tsx";
import { View } from "../view/view.tsx";
import { showPanel } from "../workspace/panel-request.ts";
import { useWorkspace } from "../workspace/workspace.ts";
import { Details, modelPanels, usePanelRequests } from "./details.tsx";
import { ModelTitle } from "./model-title.tsx";
import { Pane } from "./pane.tsx";
import { type PaneName, PaneSwitch, UnsavedCount } from "./pane-switch.tsx";
import { TableDock } from "./table-dock.tsx";
import { t } from "./texts.ts";
import { UndoButtons } from "./undo-buttons.tsx";
import "./layout.css";

function Revision(): JSX.Element {
  return <span class="muted">{t("revision", { n: useWorkspace().revision.value })}</span>;
}

export function Layout(): JSX.Element {
  const workspace = useWorkspace();
  const { schema, canEdit, client } = workspace;
  const [front, setFront] = useState<PaneName>("tree");
  usePanelRequests(() => setFront("details"));
  // A phone fetches and meshes the geometry only if it is looked at.
  const hasView = useRef(false);
  hasView.current ||= !isNarrow.value || front === "view";
  const [hasTable, setHasTable] = useState(() => readPreference("table") === "shown");
  const [unsavedCells, setUnsavedCells] = useState(0);
  const toggleTable = (): void => {
    setHasTable(!hasTable);
    writePreference("table", hasTable ? undefined : "shown");
  };
  const isTableShown = isNarrow.value ? front === "table" : hasTable;
  const panels = modelPanels();
  const project = useClashProject();
  if (project !== undefined) {
    const issues = <IssuePane project={project} model={workspace.model} workspaces={[workspace]} />;
    panels.splice(
      2,
      0,
      { id: "clashes", label: <ModelClashesLabel />, content: <ModelClashes /> },
      { id: "issues", label: issueText("issues"), content: issues },
    );
  }
  const end = (
    <>
      <People workspaces={[workspace]} />
      <ConnectionStatus />
      <span class="top-bar-rule" />
      <ModelActions />
      <span class="top-bar-rule" />
    </>
  );
  return (
    <>
      <TopBar end={end}>
        <ModelTitle />
        <span class="badge">{schema}</span>
        <Revision />
        <span class="top-bar-rule" />
        {canEdit ? <UndoButtons clients={[client]} /> : <span class="badge">{t("readOnly")}</span>}
        {!isNarrow.value && (
          <Button variant="quiet" icon={Table2} aria-pressed={hasTable} onClick={toggleTable}>
            {t("table")}
            {!hasTable && <UnsavedCount n={unsavedCells} />}
          </Button>
        )}
      </TopBar>
      <BranchBar />
      <ModelClashAlert onShow={() => showPanel("clashes")} />
      <div class="workspace" data-front={front}>
        <Pane side="left" label={t("structure")} initialWidth={300}>
          <Boundary>
            <Tree onChosen={isNarrow.value ? () => showPanel("inspector") : undefined} />
          </Boundary>
        </Pane>
        <main class="workspace-view">
          <Boundary>{hasView.current && <View />}</Boundary>
        </main>
        <Pane side="right" label={t("details")} initialWidth={380}>
          <Details panels={panels} />
        </Pane>
      </div>
      <TableDock isShown={isTableShown} onUnsaved={setUnsavedCells} />
      {isNarrow.value && (
        <PaneSwitch front={front} workspaces={[workspace]} unsavedCells={unsavedCells} onChange={setFront} />
      )}
    </>
  );
}
