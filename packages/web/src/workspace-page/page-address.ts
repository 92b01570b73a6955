import { batch, useComputed } from "@preact/signals";
import { isNarrow } from "../app/narrow-screen.ts";
import { route, show, shown } from "../app/route.ts";
import { useInAddress } from "../app/use-address.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { usePanelRequests } from "./details.tsx";
import type { PaneName } from "./pane-switch.tsx";

/** A larger selection would make an address too long to send to someone, and is left out of it. */
const MOST_SELECTED = 100;
const PANES: readonly PaneName[] = ["tree", "view", "table", "details"];

/** Where several models are open, each key follows its model's name and a slash. */
export function useSelectionInAddress(workspaces: () => readonly Workspace[], isOn = true): void {
  const prefixOf = (model: string): string => (route.peek().page === "model" ? "" : `${model}/`);
  useInAddress(
    {
      names: ["select"],
      read() {
        const count = workspaces().reduce((sum, { selection }) => sum + selection.value.length, 0);
        if (count === 0 || count > MOST_SELECTED) return {};
        return {
          select: workspaces().flatMap(({ model, selection }) => selection.value.map((key) => prefixOf(model) + key)),
        };
      },
      apply: ({ select: wanted = [] }) =>
        batch(() => {
          for (const { model, select } of workspaces()) {
            const prefix = prefixOf(model);
            const own = wanted.slice(0, MOST_SELECTED).filter((each) => each.startsWith(prefix));
            select(own.map((each) => each.slice(prefix.length)).filter((key) => key !== "" && !key.includes("/")));
          }
        }),
    },
    isOn,
  );
}

/** The one pane that a narrow screen shows. A link from a wide screen opens the pane that has its subject. */
export function useFrontPane(first: PaneName = "tree"): [front: PaneName, bringToFront: (pane: PaneName) => void] {
  const wanted = useComputed(() => {
    const { pane, tab, table, schedule } = shown.value;
    const named = PANES.find((each) => each === pane);
    if (named || !isNarrow.value) return named ?? "tree";
    if (tab !== undefined) return "details";
    return (table ?? schedule) === undefined ? undefined : "table";
  }).value;
  usePanelRequests(() => isNarrow.peek() && show({ pane: "details" }));
  return [wanted ?? first, (pane) => show({ pane })];
}
