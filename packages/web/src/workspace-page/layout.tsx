import { Table2 } from "lucide-preact";
import type { JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { isNarrow } from "../app/narrow-screen.ts";
import { TopBar } from "../app/top-bar.tsx";
import { Attachments } from "../attachments/attachments.tsx";
import { BranchBar } from "../branches/branch-bar.tsx";
import { ConnectionStatus } from "../connection/connection.tsx";
import { Findings } from "../findings/findings.tsx";
import { History } from "../history/history.tsx";
import { Inspector } from "../inspector/inspector.tsx";
import { showUnsavedNote } from "../inspector/unsaved.ts";
import { ModelActions } from "../models/model-actions.tsx";
import { readPreference, writePreference } from "../preferences/preferences.ts";
import { People } from "../tree/people.tsx";
import { Tree } from "../tree/tree.tsx";
import { Boundary } from "../ui/boundary.tsx";
import { Button } from "../ui/button.tsx";
import { Tabs } from "../ui/tabs.tsx";
import { View } from "../view/view.tsx";
import { panelRequest, showPanel } from "../workspace/panel-request.ts";
import { useWorkspace } from "../workspace/workspace.ts";
import { ModelTitle } from "./model-title.tsx";
import { Pane } from "./pane.tsx";
import { type PaneName, PaneSwitch, UnsavedCount } from "./pane-switch.tsx";
import { TableDock } from "./table-dock.tsx";
import { t } from "./texts.ts";
import { UndoButtons } from "./undo-buttons.tsx";
import "./layout.css";

const PANELS = { inspector: Inspector, findings: Findings, history: History, attachments: Attachments };
type PanelName = keyof typeof PANELS;
const NAMES = Object.keys(PANELS) as PanelName[];

function InspectorLabel(): JSX.Element {
  return (
    <>
      {t("inspector")}
      <UnsavedCount />
    </>
  );
}

function usePanelRequests(onRequest: (panel: PanelName) => void): void {
  useLayoutEffect(() => {
    const before = panelRequest.peek();
    return panelRequest.subscribe((request) => {
      if (request && request !== before) onRequest(request.panel);
    });
  }, []);
}

/** A panel stays once it has been opened, so that a change of tab loses nothing typed. */
function Details(): JSX.Element {
  const [opened, setOpened] = useState<readonly PanelName[]>(["inspector"]);
  const [active] = opened;
  const open = (name: PanelName): void => setOpened((old) => [...new Set([name, ...old])]);
  const tabs = NAMES.map((id) => ({ id, label: id === "inspector" ? <InspectorLabel /> : t(id) }));
  useLayoutEffect(() => {
    if (active === "inspector") showUnsavedNote();
  }, [opened]);
  usePanelRequests(open);
  return (
    <Tabs label={t("details")} tabs={tabs} active={active} onChange={open}>
      {NAMES.filter((name) => opened.includes(name)).map((name) => {
        const Panel = PANELS[name];
        return (
          <div key={name} class="pane-content" hidden={name !== active}>
            <Boundary>
              <Panel />
            </Boundary>
          </div>
        );
      })}
    </Tabs>
  );
}

function Revision(): JSX.Element {
  return <span class="muted">{t("revision", { n: useWorkspace().revision.value })}</span>;
}

export function Layout(): JSX.Element {
  const { schema, canEdit } = useWorkspace();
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
  const end = (
    <>
      <People />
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
        {canEdit ? <UndoButtons /> : <span class="badge">{t("readOnly")}</span>}
        {!isNarrow.value && (
          <Button variant="quiet" icon={Table2} aria-pressed={hasTable} onClick={toggleTable}>
            {t("table")}
            {!hasTable && <UnsavedCount n={unsavedCells} />}
          </Button>
        )}
      </TopBar>
      <BranchBar />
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
          <Details />
        </Pane>
      </div>
      <TableDock isShown={isTableShown} onUnsaved={setUnsavedCells} />
      {isNarrow.value && <PaneSwitch front={front} unsavedCells={unsavedCells} onChange={setFront} />}
    </>
  );
}
