import type { Viewer } from "./viewer.ts";

const TURN = Math.PI / 18;
const PAN = 0.04;
const ZOOM = 1.2;

/** The keys of the focused canvas. */
export function pressKey(event: KeyboardEvent, canvas: HTMLElement, viewer: Viewer): void {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  const { stage } = viewer;
  const steer = (right: number, up: number) => (): void =>
    event.shiftKey ? stage.pan(right * PAN, up * PAN) : stage.orbit(right * TURN, -up * TURN);
  const actions: Record<string, (() => unknown) | undefined> = {
    arrowleft: steer(-1, 0),
    arrowright: steer(1, 0),
    arrowup: steer(0, 1),
    arrowdown: steer(0, -1),
    "+": () => stage.orbit(0, 0, 1 / ZOOM),
    "=": () => stage.orbit(0, 0, 1 / ZOOM),
    "-": () => stage.orbit(0, 0, ZOOM),
    enter: () => viewer.pick(canvas.clientWidth / 2, canvas.clientHeight / 2, event.shiftKey),
    escape: () => viewer.selectNothing(),
    home: () => viewer.fit(),
    f: () => viewer.fitSelection(),
    t: () => viewer.lookDown(),
    h: () => viewer.hide(),
    i: () => viewer.isolate(),
    a: () => viewer.showAll(),
  };
  const action = actions[event.key.toLowerCase()];
  if (!action) return;
  event.preventDefault();
  action();
}
