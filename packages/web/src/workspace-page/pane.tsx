import type { ComponentChildren, JSX } from "preact";
import { useState } from "preact/hooks";
import { isNarrow } from "../app/narrow-screen.ts";
import { readPreference, writePreference } from "../preferences/preferences.ts";
import { t } from "./texts.ts";

const NARROWEST = 200;
const WIDEST = 720;
const KEY_STEPS: Readonly<Record<string, number>> = { ArrowLeft: -16, ArrowRight: 16 };

interface PaneProps {
  readonly side: "left" | "right";
  readonly label: string;
  readonly initialWidth: number;
  readonly children: ComponentChildren;
}

export function Pane({ side, label, initialWidth, children }: PaneProps): JSX.Element {
  const [width, setWidth] = useState(() => Number(readPreference(`${side}-pane`)) || initialWidth);
  const resize = (wanted: number): void => {
    const next = Math.round(Math.min(WIDEST, Math.max(NARROWEST, wanted)));
    setWidth(next);
    writePreference(`${side}-pane`, String(next));
  };
  return (
    <aside class={`pane pane-${side}`} aria-label={label} style={{ width: isNarrow.value ? undefined : `${width}px` }}>
      {children}
      <hr
        class="pane-edge"
        tabIndex={0}
        aria-orientation="vertical"
        aria-label={t("resize", { pane: label })}
        aria-valuemin={NARROWEST}
        aria-valuemax={WIDEST}
        aria-valuenow={width}
        onPointerDown={(event) => {
          event.preventDefault();
          event.currentTarget.setPointerCapture(event.pointerId);
        }}
        onPointerMove={({ currentTarget, pointerId, clientX }) => {
          if (currentTarget.hasPointerCapture(pointerId)) resize(side === "left" ? clientX : innerWidth - clientX);
        }}
        onDblClick={() => resize(initialWidth)}
        onKeyDown={({ key }) => key in KEY_STEPS && resize(width + KEY_STEPS[key] * (side === "left" ? 1 : -1))}
      />
    </aside>
  );
}
