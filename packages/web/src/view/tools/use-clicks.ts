import { useLayoutEffect, useRef } from "preact/hooks";
import type { Hit } from "../focus.ts";
import type { Viewer } from "../viewer.ts";

interface Clicks {
  readonly onHit: (hit: Hit) => void;
  /** On Escape, or when another tool takes the clicks. */
  readonly onEnd: () => void;
}

/** While given, clicks on the model come here and select nothing. */
export function useClicks({ tool, stage: { canvas } }: Viewer, clicks: Clicks | undefined): void {
  const newest = useRef(clicks);
  newest.current = clicks;
  useLayoutEffect(() => {
    if (!clicks) return;
    const take = (hit: Hit | undefined): void => hit && newest.current?.onHit(hit);
    const onKeyDown = ({ key }: KeyboardEvent): unknown => key === "Escape" && newest.current?.onEnd();
    tool.value = take;
    const stop = tool.subscribe((other) => other !== take && newest.current?.onEnd());
    canvas.style.cursor = "crosshair";
    canvas.parentElement?.addEventListener("keydown", onKeyDown);
    return () => {
      stop();
      canvas.parentElement?.removeEventListener("keydown", onKeyDown);
      if (tool.peek() !== take) return;
      tool.value = undefined;
      canvas.style.cursor = "";
    };
  }, [tool, clicks !== undefined]);
}
