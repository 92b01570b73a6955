import type { JSX } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import { TopBar } from "../app/top-bar.tsx";
import { Attachments } from "../attachments/attachments.tsx";
import { Findings } from "../findings/findings.tsx";
import { History } from "../history/history.tsx";
import { Inspector } from "../inspector/inspector.tsx";
import { showUnsavedNote, unsavedNotes } from "../inspector/unsaved.ts";
import { ModelActions } from "../models/model-actions.tsx";
import { ConnectionStatus } from "../offline/connection.tsx";
import { People } from "../tree/people.tsx";
import { Tree } from "../tree/tree.tsx";
import { Boundary } from "../ui/boundary.tsx";
import { Tabs } from "../ui/tabs.tsx";
import { View } from "../view/view.tsx";
import { Pane } from "./pane.tsx";
import { panelRequest } from "./panel-request.ts";
import { t } from "./texts.ts";
import { UndoButtons } from "./undo-buttons.tsx";
import { useWorkspace } from "./workspace.ts";
import "./layout.css";

const PANELS = { inspector: Inspector, findings: Findings, history: History, attachments: Attachments };
type PanelName = keyof typeof PANELS;
const NAMES = Object.keys(PANELS) as PanelName[];

function InspectorLabel(): JSX.Element {
  const n = unsavedNotes.value.length;
  const label = t("unsaved", { n });
  return (
    <>
      {t("inspector")}
      {n > 0 && (
        <span class="pane-unsaved" role="img" aria-label={label} title={label}>
          {n}
        </span>
      )}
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
  const { model, schema, canEdit } = useWorkspace();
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
        <span class="muted" aria-hidden="true">
          /
        </span>
        <h1>{model}</h1>
        <span class="badge">{schema}</span>
        <Revision />
        <span class="top-bar-rule" />
        {canEdit ? <UndoButtons /> : <span class="badge">{t("readOnly")}</span>}
      </TopBar>
      <div class="workspace">
        <Pane side="left" label={t("structure")} initialWidth={300}>
          <Boundary>
            <Tree />
          </Boundary>
        </Pane>
        <main class="workspace-view">
          <Boundary>
            <View />
          </Boundary>
        </main>
        <Pane side="right" label={t("details")} initialWidth={380}>
          <Details />
        </Pane>
      </div>
    </>
  );
}
