import { batch, type ReadonlySignal, signal } from "@preact/signals";
import { type ModelView, parseAddress, type Route, type Shown, tabsImpliedBy, writeAddress } from "./address.ts";

/** Browsers refuse a page that rewrites its address too often, as a held arrow key in the tree would. */
const BURST = { writes: 30, withinMs: 30_000, thenEveryMs: 500 };

/** What the address bar held when it was last read or written. */
let known = location.hash;
let recentWrites = 0;
let lateWrite: ReturnType<typeof setTimeout> | undefined;

const first = parseAddress(known.slice(1));
const now = { route: signal(first.route), shown: signal(first.shown) };

/** The open page. It stays the same object while only what the page shows changes. */
export const route: ReadonlySignal<Route> = now.route;
export const shown: ReadonlySignal<Shown> = now.shown;

function readAddressBar(): void {
  known = location.hash;
  const next = parseAddress(known.slice(1));
  batch(() => {
    if (writeAddress(next.route) !== writeAddress(route.peek())) now.route.value = next.route;
    now.shown.value = next.shown;
  });
}

function writeAddressBar(): void {
  clearTimeout(lateWrite);
  lateWrite = undefined;
  // The user has gone elsewhere, and the event that says so is on its way.
  if (location.hash !== known) return;
  history.replaceState(null, "", `#${writeAddress(route.peek(), shown.peek())}`);
  known = location.hash;
}

function finishWriting(): void {
  if (lateWrite !== undefined) writeAddressBar();
}

addEventListener("hashchange", readAddressBar);
// A link leaves the present address in the history, for Back.
addEventListener("click", finishWriting, true);

/** `path` is what follows `#`, such as a `modelRoute`. With `replace`, the present address leaves the history. */
export function go(path: string, { replace = false } = {}): void {
  finishWriting();
  history[replace ? "replaceState" : "pushState"](null, "", `#${path.replace(/^#/, "")}`);
  readAddressBar();
}

/** Changes what the open page shows. With `isStep`, Back returns to what it showed before. */
export function show(changes: Shown, { isStep = false } = {}): void {
  const next = { ...shown.peek(), ...changes };
  // Otherwise the address would open another tab than the one that is open.
  if (tabsImpliedBy(next).length > 0) next.tab ??= "inspector";
  const address = writeAddress(route.peek(), next);
  if (address === writeAddress(route.peek(), shown.peek())) return;
  if (isStep) {
    go(address);
    return;
  }
  now.shown.value = next;
  if (recentWrites >= BURST.writes) {
    lateWrite ??= setTimeout(writeAddressBar, BURST.thenEveryMs);
    return;
  }
  recentWrites++;
  setTimeout(() => recentWrites--, BURST.withinMs);
  writeAddressBar();
}

export function projectRoute(project: string, tab?: string): string {
  return writeAddress({ page: "project", project }, { tab });
}

/** All of a project's models in 3D. */
export function projectViewRoute(project: string, { at, ...what }: Shown & { readonly at?: string } = {}): string {
  return writeAddress({ page: "project-view", project, at }, what);
}

/** An issue beside the project's models, or the list of them. */
export function issueRoute(project: string, issue?: string): string {
  return projectViewRoute(project, { tab: "issues", issue });
}

export function modelRoute(model: string, view: ModelView = {}, what: Shown = {}): string {
  return writeAddress({ ...view, page: "model", model }, what);
}
