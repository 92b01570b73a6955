import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { useWorkspace } from "../workspace/workspace.ts";
import { ColourCard } from "./colour-card.tsx";
import { pressKey } from "./keys.ts";
import { Notices } from "./notices.tsx";
import { t } from "./texts.ts";
import { Toolbar } from "./toolbar.tsx";
import type { Viewer } from "./viewer.ts";
import "./view.css";

/** A pointer that moved further than this, in pixels, was orbiting. */
const CLICK_SLACK = 4;

export function View(): JSX.Element {
  const workspace = useWorkspace();
  const canvas = useRef<HTMLCanvasElement>(null);
  const pressed = useRef([0, 0]);
  const [viewer, setViewer] = useState<Viewer>();
  const [obstacle, setObstacle] = useState<"noWebGl" | "notLoaded">();

  useEffect(() => {
    const element = canvas.current;
    if (!element) return;
    let opened: Viewer | undefined;
    let gone = false;
    // Starting WebGL can hold up the page, so it waits until the viewer has loaded.
    import("./viewer.ts")
      .then(({ Viewer }) => {
        if (gone) return;
        const options: WebGLContextAttributes = { antialias: true, preserveDrawingBuffer: true };
        const context = document.createElement("canvas").getContext("webgl2", options);
        if (!context) return setObstacle("noWebGl");
        opened = new Viewer(workspace, element, context);
        setViewer(opened);
      })
      .catch(() => setObstacle("notLoaded"));
    return () => {
      gone = true;
      opened?.close();
    };
  }, [workspace]);

  if (obstacle) {
    return (
      <div class="view">
        <p class="view-absent">{t(obstacle)}</p>
        <ColourCard />
      </div>
    );
  }
  return (
    <div class="view" aria-busy={viewer?.loader.busy.value ?? true}>
      <canvas
        key={workspace.model}
        ref={canvas}
        tabIndex={0}
        aria-label={t("view")}
        aria-describedby="view-keys"
        onKeyDown={(event) => viewer && pressKey(event, event.currentTarget, viewer, workspace)}
        onPointerDown={({ offsetX, offsetY }) => {
          pressed.current = [offsetX, offsetY];
        }}
        onClick={({ offsetX, offsetY, shiftKey, ctrlKey, metaKey }) => {
          if (Math.hypot(offsetX - pressed.current[0], offsetY - pressed.current[1]) > CLICK_SLACK) return;
          viewer?.pick(offsetX, offsetY, shiftKey || ctrlKey || metaKey);
        }}
        onDblClick={() => viewer?.fitSelection()}
      />
      <p id="view-keys" class="view-keys">
        {t("keys")}
      </p>
      {viewer && <Toolbar viewer={viewer} />}
      <ColourCard />
      {viewer && <Notices viewer={viewer} />}
    </div>
  );
}
