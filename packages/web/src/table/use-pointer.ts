import type { DOMAttributes } from "preact";
import { useRef } from "preact/hooks";
import { useWorkspace } from "../workspace/workspace.ts";
import type { Place } from "./cursor.ts";
import type { GridActions } from "./grid-actions.ts";
import { isRow } from "./ordered-rows.ts";

interface GridParts {
  readonly actions: GridActions;
  focus(): void;
  /** What Enter does. */
  open(): void;
  show(place: Place): void;
}

/** A line's heading is column -1. */
function placeOf(target: EventTarget | null): Place | undefined {
  const read = (name: string): string | null | undefined =>
    target instanceof Element ? target.closest(`[${name}]`)?.getAttribute(name) : undefined;
  const line = read("data-line");
  return line ? { line: Number(line), column: Number(read("data-column") ?? -1) } : undefined;
}

/** Mouse events, which a tap sends too, while a finger that drags only scrolls. */
export function usePointer({ actions, focus, open, show }: GridParts): DOMAttributes<HTMLDivElement> {
  const workspace = useWorkspace();
  const { cursor, table } = actions;
  const isTouch = useRef(false);
  const cornerAt = ({ line, column }: Place): Place => ({ line, column: column < 0 ? table.terms.length - 1 : column });

  function drag(): void {
    const dragging = new AbortController();
    const extend = ({ target }: MouseEvent): void => {
      const place = placeOf(target);
      if (!place) return;
      cursor.extendTo(cornerAt(place));
      show({ line: place.line + Math.sign(place.line - cursor.active.line), column: Math.max(0, place.column) });
    };
    const end = (): void => {
      dragging.abort();
      actions.select();
    };
    addEventListener("mousemove", extend, { signal: dragging.signal });
    addEventListener("mouseup", end, { signal: dragging.signal });
  }

  return {
    onPointerDown({ pointerType }) {
      isTouch.current = pointerType === "touch";
    },
    onMouseDown(event) {
      const clicked = placeOf(event.target);
      const line = clicked && table.rows.lineAt(clicked.line);
      if (!clicked || !line || event.button !== 0) return;
      event.preventDefault();
      // Leaving the field saves what was typed in it, after which the lines may have moved.
      if (actions.typing.peek() && document.activeElement instanceof HTMLElement) document.activeElement.blur();
      focus();
      const place = { ...clicked, line: table.rows.indexOf(line.id) ?? clicked.line };
      const { active } = cursor;
      if (isTouch.current && active.line === place.line && active.column === place.column) return open();
      if (event.shiftKey) cursor.extendTo(cornerAt(place));
      else cursor.moveTo(place, cornerAt(place));
      if (!isRow(line) && place.column < 0) table.fold(line);
      else if (event.ctrlKey || event.metaKey) actions.select([line], true);
      else drag();
    },
    onDblClick({ target }) {
      const place = placeOf(target);
      const line = place && table.rows.lineAt(place.line);
      if (!place || isTouch.current) return;
      if (place.column >= 0) open();
      else if (isRow(line) && line.model === workspace.model) workspace.reveal(line.key);
    },
  };
}
