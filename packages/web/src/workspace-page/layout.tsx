import { useComputed } from "@preact/signals";
import { Table2 } from "lucide-preact";
import type { JSX } from "preact";
import { useRef, useState } from "preact/hooks";
import { isNarrow } from "../app/narrow-screen.ts";
import { show, shown } from "../app/route.ts";
import { BranchBar } from "../branches/branch-bar.tsx";
import { BranchSwitcher } from "../branches/switcher.tsx";
import { ModelClashAlert, ModelClashes, ModelClashesLabel, useClashProject } from "../clashes/model-clashes.tsx";
import { ConnectionStatus } from "../connection/connection.tsx";
import { IssuePane } from "../issues/issue-pane.tsx";
import { t as issueText } from "../issues/texts.ts";
import { ModelActions } from "../models/model-actions.tsx";
import { ProjectBar } from "../project/project-bar.tsx";
import { closeTable } from "../table/table-fields.ts";
import { People } from "../tree/people.tsx";
import { Tree } from "../tree/tree.tsx";
import { Boundary } from "../ui/boundary.tsx";
import { Button } from "../ui/button.tsx";
import { View } from "../view/view.tsx";
import { showPanel } from "../workspace/panel-request.ts";
import { useWorkspace } from "../workspace/workspace.ts";
import { Details, modelPanels } from "./details.tsx";
import { useFrontPane, useSelectionInAddress } from "./page-address.ts";
import { Pane } from "./pane.tsx";
import { PaneSwitch, UnsavedCount } from "./pane-switch.tsx";
import { TableDock } from "./table-dock.tsx";
import { t } from "./texts.ts";
import { UndoButtons } from "./undo-buttons.tsx";
import "./layout.css";

function Revision(): JSX.Element {
  return <span class="muted top-bar-revision">{t("revision", { n: useWorkspace().revision.value })}</span>;
}

export function Layout(): JSX.Element {
  const workspace = useWorkspace();
  const { schema, canEdit, client } = workspace;
  const [front, setFront] = useFrontPane();
  useSelectionInAddress(() => [workspace]);
  // A phone fetches and meshes the geometry only if it is looked at.
  const hasView = useRef(false);
  hasView.current ||= !isNarrow.value || front === "view";
  const hasTable = useComputed(() => (shown.value.table ?? shown.value.schedule) !== undefined).value;
  const [unsavedCells, setUnsavedCells] = useState(0);
  const toggleTable = (): void => (hasTable ? closeTable() : show({ table: "" }));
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
      <ProjectBar project={workspace.project} title={workspace.model} end={end}>
        <BranchSwitcher />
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
      </ProjectBar>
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
