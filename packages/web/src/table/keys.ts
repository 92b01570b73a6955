import type { Place } from "./cursor.ts";
import type { GridActions } from "./grid-actions.ts";

const FAR = Number.MAX_SAFE_INTEGER;

function destination(key: string, isFar: boolean, { line, column }: Place, page: number): Place | undefined {
  const places: Record<string, Place> = {
    ArrowUp: { line: isFar ? 0 : line - 1, column },
    ArrowDown: { line: isFar ? FAR : line + 1, column },
    ArrowLeft: { line, column: isFar ? 0 : column - 1 },
    ArrowRight: { line, column: isFar ? FAR : column + 1 },
    PageUp: { line: Math.max(0, line - page), column },
    PageDown: { line: line + page, column },
    Home: { line: isFar ? 0 : line, column: 0 },
    End: { line: isFar ? FAR : line, column: FAR },
  };
  return places[key];
}

/** A key that was pressed while no cell is being typed in. False if it means nothing to the grid. */
export function pressKey(event: KeyboardEvent, actions: GridActions, page: number): boolean {
  const { key, shiftKey } = event;
  const { cursor, writer } = actions;
  const isCommand = event.ctrlKey || event.metaKey;
  const letter = isCommand && !shiftKey && !event.altKey ? key.toLowerCase() : undefined;
  const place = destination(key, isCommand, shiftKey ? cursor.corner : cursor.active, page);
  if (place) {
    if (shiftKey) cursor.extendTo(place);
    else cursor.moveTo(place);
    actions.select();
  } else if (letter === "a") {
    cursor.moveTo({ line: 0, column: 0 }, { line: FAR, column: FAR });
    actions.select();
  } else if (letter === "d") actions.fillDown();
  else if (letter === "z") return writer.cancelLast();
  else if (key === "Delete" || key === "Backspace") actions.clear();
  else return false;
  return true;
}
