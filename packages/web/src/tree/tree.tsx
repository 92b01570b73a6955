import { ChevronsDownUp, Search, X } from "lucide-preact";
import type { JSX } from "preact";
import { useLayoutEffect, useMemo, useRef } from "preact/hooks";
import { isNarrow } from "../app/narrow-screen.ts";
import { QueryInput } from "../query/query-input.tsx";
import { IconButton } from "../ui/button.tsx";
import { Empty, Failure, Spinner } from "../ui/states.tsx";
import { useWorkspace } from "../workspace/workspace.ts";
import { FoundActions } from "./found-actions.tsx";
import { pressKey } from "./keys.ts";
import { holdersOf, peerMarks } from "./marks.ts";
import { startsLikeQuery } from "./search.ts";
import { t } from "./texts.ts";
import { rowId, TreeRow } from "./tree-row.tsx";
import { useTree } from "./use-tree.ts";
import { scrollToRow, useRowsInView } from "./viewport.ts";
import "./tree.css";

const ROW_HEIGHT = { wide: 28, narrow: 44 };

interface TreeProps {
  /** After a click on one element, which is the end of a search through the tree. */
  readonly onChosen?: () => void;
}

export function Tree({ onChosen }: TreeProps): JSX.Element {
  const rowHeight = ROW_HEIGHT[isNarrow.value ? "narrow" : "wide"];
  const workspace = useWorkspace();
  const { outline, peers, comparison, undrawable } = workspace;
  const tree = useTree();
  const { layout, rows, active, selected, found } = tree;
  const searching = tree.query.trim() !== "";
  const scroller = useRef<HTMLDivElement>(null);
  const inView = useRowsInView(scroller, rows.length, rowHeight);
  const users = useMemo(() => peerMarks(layout, peers.value), [layout, peers.value]);
  const changes = comparison.value?.changes;
  const holdingChanges = useMemo(() => holdersOf(layout, changes?.keys() ?? []), [layout, changes]);

  useLayoutEffect(() => {
    if (scroller.current) scrollToRow(scroller.current, active, rowHeight);
  }, [tree.cursor]);

  function onKeyDown(event: KeyboardEvent): void {
    if (!pressKey(event, tree, workspace, Math.floor((scroller.current?.clientHeight ?? 0) / rowHeight))) return;
    event.preventDefault();
    event.stopPropagation();
  }

  function onSearchKey(event: KeyboardEvent): void {
    if (event.isComposing) return;
    if (event.key === "Escape") tree.search("");
    if ((event.key !== "ArrowDown" && event.key !== "Enter") || rows.length === 0 || found.isWaiting) return;
    event.preventDefault();
    scroller.current?.focus();
    if (searching) tree.pick(0);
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

  const ready = outline.ready.value;
  const failure = outline.failure.value;
  const shown = rows.length === 0 || inView.includes(active) ? inView : [...inView, active].sort((a, b) => a - b);
  return (
    <div class="tree-panel">
      <div class="tree-tools">
        <Search size={14} aria-hidden="true" />
        <QueryInput
          kind="query"
          label={t("search")}
          placeholder={t("searchHint")}
          value={tree.query}
          quiet={!startsLikeQuery(tree.query)}
          mistake={found.mistake}
          reason={found.reason}
          onChange={tree.search}
          onKeyDown={onSearchKey}
        />
        {searching ? (
          <IconButton icon={X} label={t("endSearch")} onClick={() => tree.search("")} />
        ) : (
          <IconButton icon={ChevronsDownUp} label={t("collapse")} onClick={tree.collapseAll} />
        )}
      </div>
      {!ready && (failure ? <Failure error={failure} /> : <Spinner />)}
      {ready && rows.length === 0 && !found.isWaiting && !found.reason && (
        <Empty title={t(searching ? "nothingFound" : "nothing")} />
      )}
      <div
        ref={scroller}
        role="tree"
        class="tree"
        tabIndex={0}
        aria-label={t("tree")}
        aria-multiselectable="true"
        aria-busy={!ready || found.isWaiting}
        aria-activedescendant={rows.length > 0 ? rowId(active) : undefined}
        onKeyDown={onKeyDown}
      >
        <div role="presentation" class="tree-rows" style={{ height: `${rows.length * rowHeight}px` }}>
          {shown.map(renderRow)}
        </div>
      </div>
      {searching && rows.length > 0 && <FoundActions tree={tree} />}
      <div class="tree-status" aria-live="polite">
        <span>
          {searching && t("found", { n: rows.length.toLocaleString() })}
          {!searching && ready && t("total", { n: outline.index.nodes.size.toLocaleString() })}
        </span>
        {ready && failure !== undefined && <span class="tree-warning">{t("outOfDate")}</span>}
        {selected.size > 0 && <span>{t("selected", { n: selected.size.toLocaleString() })}</span>}
      </div>
    </div>
  );
}
