import { type Signal, signal } from "@preact/signals";
import type { Commit } from "#protocol";
import { showPanel } from "../workspace/panel-request.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { daySpan } from "./local-time.ts";

/** Which commits the pane lists. */
export interface HistoryView {
  readonly entity?: string;
  readonly user?: string;
  /** Local days, such as 2026-01-05. Both are included. */
  readonly firstDay?: string;
  readonly lastDay?: string;
  /** The list starts about here, and not with the newest. */
  readonly revision?: number;
}

const views = new WeakMap<Workspace, Signal<HistoryView>>();

/** It is kept outside the pane, so that a link can set it before the pane was ever opened. */
export function historyViewOf(workspace: Workspace): Signal<HistoryView> {
  const view = views.get(workspace) ?? signal({});
  views.set(workspace, view);
  return view;
}

export function showHistory(workspace: Workspace, view: HistoryView): void {
  historyViewOf(workspace).value = view;
  // The comparison would cover the list.
  workspace.comparison.value = undefined;
  showPanel("history");
}

export const isFiltered = ({ entity, user, firstDay, lastDay }: HistoryView): boolean =>
  (entity ?? user ?? firstDay ?? lastDay) !== undefined;

export function filterOf(view: HistoryView): { entity?: string; user?: string; fromTime?: Date; toTime?: Date } {
  const { entity, user, firstDay, lastDay } = view;
  return {
    entity,
    user,
    fromTime: firstDay === undefined ? undefined : daySpan(firstDay).start,
    toTime: lastDay === undefined ? undefined : daySpan(lastDay).end,
  };
}

/** For commits that land while the list is open. */
export function matches(view: HistoryView, commit: Commit): boolean {
  const time = new Date(commit.time);
  const { entity, user = commit.user, fromTime = time, toTime = time } = filterOf(view);
  if (user.normalize() !== commit.user.normalize() || time < fromTime || time > toTime) return false;
  return (
    entity === undefined ||
    commit.changes.some(({ key, globalId, formerKey }) => [key, globalId, formerKey].includes(entity))
  );
}
