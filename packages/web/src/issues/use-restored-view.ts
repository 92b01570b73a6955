import { useEffect, useRef, useState } from "preact/hooks";
import type { Issue, Viewpoint } from "#protocol";
import { toast } from "../ui/toast.tsx";
import { focus } from "../view/focus.ts";
import { openViewer } from "../view/open-viewer.ts";
import { restoreElements, restoreScene } from "../view/saved-view.ts";
import type { PaneProps } from "./issue-place.ts";
import { t } from "./texts.ts";

/** Restores an issue's first view as soon as the page can, and returns the way to restore another. */
export function useRestoredView(issue: Issue, { workspaces, isOpening }: PaneProps): (viewpoint: Viewpoint) => void {
  const [wanted, setWanted] = useState<{ readonly viewpoint?: Viewpoint }>({ viewpoint: issue.viewpoints.at(0) });
  const view = wanted.viewpoint?.view ?? {};
  const viewer = openViewer.value;
  const isReady = !isOpening && workspaces.every(({ outline }) => outline.ready.value || outline.failure.value);
  const done = useRef<{ elements?: object; scene?: object }>({}).current;
  useEffect(() => {
    if (!isReady) return;
    if (done.elements !== wanted) restoreElements(workspaces, view, issue);
    done.elements = wanted;
    if (!viewer || done.scene === wanted) return;
    done.scene = wanted;
    void restoreScene(viewer, view, issue);
    const n = view.clippingPlanes?.length ?? 0;
    if (n > 1) toast(t("onePlane", { n }));
  }, [wanted, isReady, viewer]);
  useEffect(
    () => () => {
      if (focus.peek()?.keepsCamera) focus.value = undefined;
      // Only a storey's plan has a button that brings the usual perspective back.
      if (viewer && viewer === openViewer.peek() && viewer.section.peek() === undefined)
        viewer.stage.setParallel(false);
    },
    [viewer],
  );
  return (viewpoint) => setWanted({ viewpoint });
}
