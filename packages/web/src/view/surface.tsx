import type { ComponentChildren, JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { focus } from "./focus.ts";
import { pressKey } from "./keys.ts";
import { Notices } from "./notices.tsx";
import { openViewer } from "./open-viewer.ts";
import { Pins } from "./pins.tsx";
import { t } from "./texts.ts";
import type { Viewer } from "./viewer.ts";
import "./view.css";

/** A pointer that moved further than this, in pixels, was orbiting. */
const CLICK_SLACK = 4;

interface Props {
  /** Called once, to add the first models. */
  readonly onOpen: (viewer: Viewer) => void;
  /** What lies over the canvas. There is no viewer until it has loaded, and none without WebGL. */
  readonly children: (viewer: Viewer | undefined) => ComponentChildren;
}

/** The 3D canvas with its keys, clicks and notices, for any number of models. */
export function Surface({ onOpen, children }: Props): JSX.Element {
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
        opened = new Viewer(element, context);
        onOpen(opened);
        setViewer(opened);
        openViewer.value = opened;
      })
      .catch(() => setObstacle("notLoaded"));
    return () => {
      gone = true;
      if (openViewer.peek() === opened) openViewer.value = undefined;
      opened?.close();
    };
  }, []);

  if (obstacle) {
    return (
      <div class="view">
        <p class="view-absent">{t(obstacle)}</p>
        {children(undefined)}
      </div>
    );
  }
  return (
    <div class="view" aria-busy={viewer?.busy.value ?? true}>
      <canvas
        ref={canvas}
        tabIndex={0}
        aria-label={t("view")}
        aria-describedby="view-keys"
        onKeyDown={(event) => viewer && pressKey(event, event.currentTarget, viewer)}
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
      {viewer && <Spot viewer={viewer} />}
      {viewer && <Pins viewer={viewer} />}
      {children(viewer)}
      {viewer && <Notices viewer={viewer} />}
    </div>
  );
}

function Spot({ viewer }: { viewer: Viewer }): JSX.Element | null {
  const point = focus.value?.point;
  const place = point && viewer.stage.toScreen(point);
  if (!place) return null;
  return (
    <div class="view-spot" role="img" aria-label={t("spot")} style={{ left: `${place[0]}px`, top: `${place[1]}px` }} />
  );
}
