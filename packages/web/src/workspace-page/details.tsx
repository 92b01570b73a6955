import { History as HistoryIcon, type LucideIcon, Paperclip } from "lucide-preact";
import type { ComponentChildren, JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { tabsImpliedBy } from "../app/address.ts";
import { show, shown } from "../app/route.ts";
import { useShown } from "../app/use-address.ts";
import { Attachments } from "../attachments/attachments.tsx";
import { Findings } from "../findings/findings.tsx";
import { History } from "../history/history.tsx";
import { Inspector } from "../inspector/inspector.tsx";
import { showUnsavedNote } from "../inspector/refusals/unsaved.ts";
import { Boundary } from "../ui/boundary.tsx";
import { Tabs } from "../ui/tabs.tsx";
import { type PanelName, panelRequest } from "../workspace/panel-request.ts";
import { UnsavedCount } from "./pane-switch.tsx";
import { t } from "./texts.ts";

export interface Panel {
  readonly id: PanelName;
  readonly label: ComponentChildren;
  readonly content: ComponentChildren;
  /** Stands for a label of plain text where the tabs are many. */
  readonly icon?: LucideIcon;
}

/** No more labels fit side by side. */
const MOST_LABELS = 5;

function asIcon({ id, label, icon: Icon }: Panel): Pick<Panel, "id" | "label"> {
  if (!Icon) return { id, label };
  return {
    id,
    label: (
      <span class="tab-icon" title={String(label)}>
        <Icon size={16} aria-hidden="true" />
        <span class="visually-hidden">{label}</span>
      </span>
    ),
  };
}

/** The panels about one model. */
export const modelPanels = (): Panel[] => [
  { id: "inspector", label: <InspectorLabel />, content: <Inspector /> },
  { id: "findings", label: t("findings"), content: <Findings /> },
  { id: "history", label: t("history"), content: <History />, icon: HistoryIcon },
  { id: "attachments", label: t("attachments"), content: <Attachments />, icon: Paperclip },
];

function InspectorLabel(): JSX.Element {
  return (
    <>
      {t("inspector")}
      <UnsavedCount />
    </>
  );
}

export function usePanelRequests(onRequest: (panel: PanelName) => void): void {
  useLayoutEffect(() => {
    const before = panelRequest.peek();
    return panelRequest.subscribe((request) => {
      if (request && request !== before) onRequest(request.panel);
    });
  }, []);
}

/** A panel stays once it has been opened, so that a change of tab loses nothing typed. */
export function Details({ panels }: { readonly panels: readonly Panel[] }): JSX.Element {
  const named = useShown("tab");
  const active = panels.find(({ id }) => id === named)?.id ?? "inspector";
  const opened = useRef(new Set<string>(["inspector", ...tabsImpliedBy(shown.peek())])).current.add(active);
  const [requests, setRequests] = useState(0);
  const open = (name: PanelName): void => {
    show({ tab: name === "inspector" ? undefined : name });
    setRequests((count) => count + 1);
  };
  useLayoutEffect(() => {
    if (active === "inspector") showUnsavedNote();
  }, [active, requests]);
  usePanelRequests(open);
  return (
    <Tabs
      label={t("details")}
      tabs={panels.length > MOST_LABELS ? panels.map(asIcon) : panels}
      active={active}
      onChange={open}
    >
      {panels
        .filter(({ id }) => opened.has(id))
        .map(({ id, content }) => (
          <div key={id} class="pane-content" hidden={id !== active}>
            <Boundary>{content}</Boundary>
          </div>
        ))}
    </Tabs>
  );
}
