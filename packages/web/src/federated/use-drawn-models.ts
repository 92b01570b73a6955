import { useLayoutEffect, useRef } from "preact/hooks";
import type { Viewer } from "../view/viewer.ts";
import type { Workspace } from "../workspace/workspace.ts";

/** Keeps these models in the view, and leaves alone those that stay. */
export function useDrawnModels(viewer: Viewer | undefined, workspaces: readonly Workspace[]): void {
  const drawn = useRef<readonly Workspace[]>([]);
  useLayoutEffect(() => {
    if (!viewer) return;
    for (const old of drawn.current) if (!workspaces.includes(old)) viewer.remove(old.model);
    for (const workspace of workspaces) {
      if (!drawn.current.includes(workspace)) viewer.add({ model: workspace.model, workspace });
    }
    drawn.current = workspaces;
  }, [viewer, workspaces]);
}
