import { ChevronsDownUp, Search, X } from "lucide-preact";
import type { JSX } from "preact";
import { useRef } from "preact/hooks";
import { useSearchText } from "../app/use-address.ts";
import { BLANK_SCHEME, colouringOf, withRule } from "../query/colouring.ts";
import { QueryInput } from "../query/query-input.tsx";
import { IconButton } from "../ui/button.tsx";
import { Empty, Failure, Spinner } from "../ui/states.tsx";
import { useWorkspace } from "../workspace/workspace.ts";
import { FoundActions } from "./found-actions.tsx";
import { startsLikeQuery } from "./search.ts";
import { t } from "./texts.ts";
import { TreeRows } from "./tree-rows.tsx";
import { useTree } from "./use-tree.ts";
import "./tree.css";

interface TreeProps {
  /** After a click on one element, which is the end of a search through the tree. */
  readonly onChosen?: () => void;
}

export function Tree({ onChosen }: TreeProps): JSX.Element {
  const workspace = useWorkspace();
  const { outline } = workspace;
  const tree = useTree(useSearchText());
  const { rows, selected, found } = tree;
  const searching = tree.query.trim() !== "";
  const panel = useRef<HTMLDivElement>(null);

  function onSearchKey(event: KeyboardEvent): void {
    if (event.isComposing) return;
    if (event.key === "Escape") tree.search("");
    if ((event.key !== "ArrowDown" && event.key !== "Enter") || rows.length === 0 || found.isWaiting) return;
    event.preventDefault();
    panel.current?.querySelector<HTMLElement>(".tree")?.focus();
    if (searching) tree.pick(0);
  }

  function colour(): void {
    const { scheme } = colouringOf(workspace);
    scheme.value = withRule(scheme.value ?? BLANK_SCHEME, tree.query);
  }

  const ready = outline.ready.value;
  const failure = outline.failure.value;
  return (
    <div ref={panel} class="tree-panel">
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
      <TreeRows tree={tree} label={t("tree")} onChosen={onChosen} />
      {searching && rows.length > 0 && (
        <FoundActions found={[{ workspace, tree }]} onColour={found.isQuery ? colour : undefined} />
      )}
      <div class="tree-status" aria-live="polite">
        <span>
          {searching && t("found", { n: rows.length })}
          {!searching && ready && t("total", { n: outline.index.nodes.size })}
        </span>
        {ready && failure !== undefined && <span class="tree-warning">{t("outOfDate")}</span>}
        {selected.size > 0 && <span>{t("selected", { n: selected.size })}</span>}
      </div>
    </div>
  );
}
