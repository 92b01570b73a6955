import { type Signal, signal } from "@preact/signals";
import type { JSX } from "preact";
import type { Point } from "./focus.ts";
import type { Viewer } from "./viewer.ts";

export interface Pin {
  readonly point: Point;
  readonly text: string;
  /** Its accessible name, and its tooltip. */
  readonly label: string;
  /** Any CSS colour. */
  readonly colour: string;
  readonly onSelect: () => void;
}

/** The open 3D view shows these. */
export const pins: Signal<readonly Pin[]> = signal([]);

export function Pins({ viewer }: { readonly viewer: Viewer }): JSX.Element {
  return (
    <div class="view-pins">
      {pins.value.map(({ point, text, label, colour, onSelect }) => {
        const place = viewer.stage.toScreen(point);
        if (!place) return null;
        const style = { left: `${place[0]}px`, top: `${place[1]}px`, background: colour };
        return (
          <button
            key={text}
            type="button"
            class="view-pin"
            title={label}
            aria-label={label}
            style={style}
            onClick={onSelect}
          >
            {text}
          </button>
        );
      })}
    </div>
  );
}
