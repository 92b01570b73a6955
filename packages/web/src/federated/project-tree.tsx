import { type Signal, useSignal } from "@preact/signals";
import { Search, X } from "lucide-preact";
import type { JSX } from "preact";
import { useRef } from "preact/hooks";
import { useSearchText } from "../app/use-address.ts";
import { QueryInput } from "../query/query-input.tsx";
import { FoundActions, type ModelTree } from "../tree/found-actions.tsx";
import { startsLikeQuery } from "../tree/search.ts";
import { t as treeText } from "../tree/texts.ts";
import { IconButton } from "../ui/button.tsx";
import type { Viewer } from "../view/viewer.ts";
import { WorkspaceContext } from "../workspace/workspace.ts";
import { ColourByModel } from "./model-heading.tsx";
import { ModelSection, type Trees } from "./model-section.tsx";
import type { OpenModels } from "./open-models.ts";
import { QueryLooks, type QueryRule, withQuery } from "./query-looks.tsx";
import type { Offsets } from "./use-offsets.ts";

interface Props {
  readonly open: OpenModels;
  readonly viewer?: Viewer;
  readonly offsets?: Offsets;
  /** Given to a manager. */
  readonly onOffset?: (model: string) => void;
  readonly onChosen?: () => void;
}

/** Every model's structure in one list, with one search. */
export function ProjectTree({ open, viewer, offsets, onOffset, onChosen }: Props): JSX.Element {
  const searched = useSearchText();
  const trees: Trees = useSignal(new Map());
  const rules = useSignal<readonly QueryRule[]>([]);
  const scroller = useRef<HTMLDivElement>(null);
  const colour = (): void => {
    rules.value = withQuery(rules.value, searched.value);
  };
  return (
    <div class="tree-panel">
      <div class="tree-tools">
        <Search size={14} aria-hidden="true" />
        <SearchBox open={open} searched={searched} trees={trees} />
        {viewer && <ColourByModel viewer={viewer} />}
      </div>
      <div ref={scroller} class="federated-tree">
        <div>
          {open.models.value.map((entry) => (
            <ModelSection
              key={`${entry.id} ${entry.model}`}
              {...{ open, entry, viewer, searched, trees, scroller, onChosen }}
              offset={offsets?.get(entry.model)}
              onOffset={offsets && onOffset}
            />
          ))}
        </div>
      </div>
      <Found trees={trees} searched={searched} onColour={viewer && colour} />
      {viewer && <QueryLooks open={open} viewer={viewer} rules={rules} />}
      <Counts open={open} trees={trees} searched={searched} />
    </div>
  );
}

interface SearchProps {
  readonly searched: Signal<string>;
  readonly trees: Trees;
}

function SearchBox({ open, searched, trees }: SearchProps & { readonly open: OpenModels }): JSX.Element | null {
  const active = open.active.value;
  if (!active) return null;
  const all = [...trees.value.values()].map(({ tree }) => tree);
  const search = (text: string): void => {
    for (const tree of all) tree.search(text);
  };
  // A class that one model's schema lacks is no mistake if another has it.
  const wrong = all.every(({ found }) => found.reason) ? all.at(0)?.found : undefined;
  function onKeyDown({ key, isComposing }: KeyboardEvent): void {
    if (isComposing) return;
    if (key === "Escape") search("");
    if (key === "Enter" && !all.some(({ found }) => found.isWaiting))
      all.find(({ found }) => found.rows?.length)?.pick(0);
  }
  return (
    <WorkspaceContext.Provider value={active}>
      <QueryInput
        kind="query"
        label={treeText("search")}
        placeholder={treeText("searchHint")}
        value={searched.value}
        quiet={!startsLikeQuery(searched.value)}
        mistake={wrong?.mistake}
        reason={wrong?.reason}
        onChange={search}
        onKeyDown={onKeyDown}
      />
      {searched.value !== "" && <IconButton icon={X} label={treeText("endSearch")} onClick={() => search("")} />}
    </WorkspaceContext.Provider>
  );
}

function Found({ trees, searched, onColour }: SearchProps & { readonly onColour?: () => void }): JSX.Element | null {
  const found = [...trees.value.values()];
  if (searched.value.trim() === "" || found.every(({ tree }) => tree.rows.length === 0)) return null;
  return <FoundActions found={found} onColour={found.some(({ tree }) => tree.found.isQuery) ? onColour : undefined} />;
}

function Counts({ open, trees, searched }: SearchProps & { readonly open: OpenModels }): JSX.Element {
  const sum = (count: (model: ModelTree) => number): number =>
    [...trees.value.values()].reduce((total, model) => total + count(model), 0);
  return (
    <div class="tree-status" aria-live="polite">
      <span>
        {searched.value.trim() === ""
          ? treeText("total", { n: sum(({ workspace }) => workspace.outline.index.nodes.size) })
          : treeText("found", { n: sum(({ tree }) => tree.rows.length) })}
      </span>
      {open.selecting.value.length > 0 && (
        <span>{treeText("selected", { n: sum(({ tree }) => tree.selected.size) })}</span>
      )}
    </div>
  );
}
