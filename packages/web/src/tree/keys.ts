import type { Workspace } from "../workspace/workspace.ts";
import type { TreeState } from "./use-tree.ts";

/** The keys of the ARIA tree pattern, and H to hide. False for a key that the tree has no use for. */
export function pressKey(event: KeyboardEvent, tree: TreeState, workspace: Workspace, pageRows: number): boolean {
  const { rows, active } = tree;
  const row = rows.at(active);
  if (!row || event.altKey) return false;
  const command = event.ctrlKey || event.metaKey;
  const go = (to: number): void => {
    const at = Math.max(0, Math.min(rows.length - 1, to));
    if (event.shiftKey) tree.pick(at, { range: true });
    else if (command || !("node" in rows[at].item)) tree.focus(at);
    else tree.pick(at);
  };
  const actions: Record<string, (() => void) | false> = {
    ArrowDown: () => go(active + 1),
    ArrowUp: () => go(active - 1),
    PageDown: () => go(active + pageRows),
    PageUp: () => go(active - pageRows),
    Home: () => go(0),
    End: () => go(rows.length),
    ArrowRight: () => (row.open ? go(active + 1) : tree.toggle(active)),
    ArrowLeft() {
      if (row.open) tree.toggle(active);
      else if (row.depth > 0) go(rows.findLastIndex(({ depth }, at) => at < active && depth < row.depth));
    },
    Enter: () => ("node" in row.item ? workspace.reveal(row.item.node.key) : tree.activate(active)),
    " ": () => tree.pick(active, { toggle: true, range: event.shiftKey }),
    Escape: () => workspace.select([]),
    h: !command && (() => tree.toggleHidden(row.item)),
    a: command && tree.pickAll,
  };
  const action = actions[event.key.length === 1 ? event.key.toLowerCase() : event.key];
  if (action) action();
  return Boolean(action);
}
