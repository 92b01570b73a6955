import type { JSX, RefObject } from "preact";
import { useId, useLayoutEffect, useMemo, useRef } from "preact/hooks";
import { isNarrow } from "../app/narrow-screen.ts";
import { useWorkspace } from "../workspace/workspace.ts";
import { pressKey } from "./keys.ts";
import { holdersOf, peerMarks } from "./marks.ts";
import { TreeRow } from "./tree-row.tsx";
import type { TreeState } from "./use-tree.ts";
import { offsetIn, scrollToRow, useRowsInView } from "./viewport.ts";
import "./tree.css";

const ROW_HEIGHT = { wide: 28, narrow: 44 };

interface TreeRowsProps {
  readonly tree: TreeState;
  readonly label: string;
  /** What scrolls, where the rows of several models share that. By default they scroll by themselves. */
  readonly within?: RefObject<HTMLElement | null>;
  /** After a click on one element, which is the end of a search through the tree. */
  readonly onChosen?: () => void;
}

/** One model's rows, of which only those in view are on the page. */
export function TreeRows({ tree, label, within, onChosen }: TreeRowsProps): JSX.Element {
  const rowHeight = ROW_HEIGHT[isNarrow.value ? "narrow" : "wide"];
  const workspace = useWorkspace();
  const { outline, peers, comparison, undrawable } = workspace;
  const { layout, rows, active, selected, found } = tree;
  const searching = tree.query.trim() !== "";
  const own = useRef<HTMLDivElement>(null);
  const list = useRef<HTMLDivElement>(null);
  const scroller = within ?? own;
  const prefix = useId();
  const rowId = (at: number): string => `${within ? prefix : "tree"}-row-${at}`;
  const inView = useRowsInView(scroller, rows.length, rowHeight, within && list);
  const users = useMemo(() => peerMarks(layout, peers.value), [layout, peers.value]);
  const changes = comparison.value?.changes;
  const holdingChanges = useMemo(() => holdersOf(layout, changes?.keys() ?? []), [layout, changes]);

  useLayoutEffect(() => {
    // Among other models' rows, only a cursor on a row may move them all.
    if (!scroller.current || (within && !tree.cursor?.id)) return;
    const above = within ? offsetIn(scroller.current, list.current) / rowHeight : 0;
    scrollToRow(scroller.current, active + above, rowHeight);
  }, [tree.cursor]);

  function onKeyDown(event: KeyboardEvent): void {
    if (!pressKey(event, tree, workspace, Math.floor((scroller.current?.clientHeight ?? 0) / rowHeight))) return;
    event.preventDefault();
    event.stopPropagation();
  }

  function renderRow(at: number): JSX.Element {
    const { item, open } = rows[at];
    const node = "node" in item ? item.node : undefined;
    const id = node?.key ?? item.id;
    // An open item leaves the marks of what it holds to the rows below.
    const shownUsers = [...(users.get(id) ?? [])].filter(
      (user) => !open || peers.value.some((peer) => peer.user === user && peer.selection.includes(id)),
    );
    return (
      <TreeRow
        key={item.id}
        id={rowId(at)}
        row={rows[at]}
        at={at}
        height={rowHeight}
        active={at === active}
        selected={item.is === "class" ? (item.count > 1 || !open) && tree.isSelected(item) : selected.has(id)}
        hidden={tree.isHidden(item)}
        undrawable={undrawable.value.has(id)}
        change={changes?.get(id) ?? (!open && holdingChanges.has(id) ? "holdsChanges" : undefined)}
        users={shownUsers}
        place={searching ? outline.index.ancestry(node?.parent).find(({ kind }) => kind === "place")?.name : undefined}
        onPick={({ shiftKey: range, ctrlKey, metaKey }) => {
          const toggle = ctrlKey || metaKey;
          if (range || toggle) return tree.pick(at, { range, toggle });
          if (!node) return tree.activate(at);
          tree.pick(at);
          if (searching || (node.kind !== "place" && node.kind !== "project")) onChosen?.();
          // A finger easily misses the arrow.
          else if (isNarrow.value && open === false) tree.toggle(at);
        }}
        onReveal={() => node && workspace.reveal(node.key)}
        onToggle={() => (open === undefined ? tree.pick(at) : tree.toggle(at))}
        onHide={() => tree.toggleHidden(item)}
      />
    );
  }

  const shown = rows.length === 0 || inView.includes(active) ? inView : [...inView, active].sort((a, b) => a - b);
  return (
    <div
      ref={own}
      role="tree"
      class="tree"
      tabIndex={0}
      aria-label={label}
      aria-multiselectable="true"
      aria-busy={!outline.ready.value || found.isWaiting}
      aria-activedescendant={rows.length > 0 ? rowId(active) : undefined}
      onKeyDown={onKeyDown}
    >
      <div ref={list} role="presentation" class="tree-rows" style={{ height: `${rows.length * rowHeight}px` }}>
        {shown.map(renderRow)}
      </div>
    </div>
  );
}
