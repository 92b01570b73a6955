import type { Signal } from "@preact/signals";
import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { toggled } from "../workspace/selection.ts";
import { useWorkspace } from "../workspace/workspace.ts";
import { type Item, Layout, type Row } from "./rows.ts";
import { type Search, useSearch } from "./use-search.ts";

export interface Modifiers {
  readonly range?: boolean;
  readonly toggle?: boolean;
}

export interface TreeState {
  readonly layout: Layout;
  readonly rows: readonly Row[];
  readonly query: string;
  readonly found: Search;
  /** The row that the keys act on. */
  readonly active: number;
  /** A new object each time that the active row should come into view. */
  readonly cursor: { readonly id: string } | undefined;
  readonly selected: ReadonlySet<string>;
  search(query: string): void;
  focus(at: number): void;
  toggle(at: number): void;
  collapseAll(): void;
  pick(at: number, modifiers?: Modifiers): void;
  /** Selects every entity that is listed. */
  pickAll(): void;
  /** A plain click on a row that is no entity. A class selects its elements and opens, and closes once they are selected. */
  activate(at: number): void;
  /** Whether all that it stands for is selected. */
  isSelected(item: Item): boolean;
  /** Undefined where there is nothing to draw. */
  isHidden(item: Item): boolean | undefined;
  toggleHidden(item: Item): void;
}

const DRAWN: ReadonlySet<string> = new Set(["place", "product", "system", "group"]);

const startsOpen = (item: Item): boolean =>
  item.is === "entity" &&
  (item.node.kind === "project" || (item.node.kind === "place" && item.node.type !== "IfcBuildingStorey"));

/** An open class in the midst of a range is left to its own rows, of which the range may hold only some. */
const isInRange = ({ item, open }: Row, last: Item): boolean =>
  "node" in item || (item.is === "class" && (!open || item === last));

/**
 * What is open, searched for and active in the tree, and what picking a row does to the workspace. `onReplace` comes
 * before a pick that starts a new selection.
 */
export function useTree(searched: Signal<string>, onReplace?: () => void): TreeState {
  const { outline, selection, select, revealed, hidden, undrawable } = useWorkspace();
  const query = searched.value;
  const setQuery = (text: string): void => {
    searched.value = text;
  };
  const [opened, setOpened] = useState<ReadonlyMap<string, boolean>>(new Map());
  const [cursor, setCursor] = useState<{ id: string }>();
  const anchor = useRef<string | undefined>(undefined);
  const pickedHere = useRef<string | undefined>(undefined);

  const layout = useMemo(
    () => new Layout(outline.index, undrawable.value),
    [outline, outline.version.value, undrawable.value],
  );
  const found = useSearch(query);
  const rows = useMemo(
    () => found.rows ?? layout.rows((item) => opened.get(item.id) ?? startsOpen(item)),
    [layout, opened, found.rows],
  );
  const indexOf = (id: string | undefined): number => rows.findIndex(({ item }) => item.id === id);
  const active = useMemo(() => Math.max(0, cursor ? indexOf(cursor.id) : 0), [rows, cursor]);

  function openTo(key: string): void {
    const above = layout.pathTo(key).slice(1);
    setOpened((before) => new Map([...before, ...above.map((id) => [id, true] as const)]));
    setCursor({ id: key });
    anchor.current = key;
  }

  const newest = selection.value.at(-1);
  const known = newest !== undefined && outline.get(newest) !== undefined;
  // Not after the paint: by then the next key may have picked again, and this pick would pass for someone else's.
  useLayoutEffect(() => {
    if (known && newest !== pickedHere.current) openTo(newest);
    pickedHere.current = undefined;
  }, [newest, known]);
  useLayoutEffect(() => {
    const key = revealed.value?.key;
    if (key === undefined || !outline.get(key)) return;
    if (indexOf(key) < 0) setQuery("");
    openTo(key);
  }, [revealed.value]);

  function pick(at: number, { range, toggle }: Modifiers = {}): void {
    const { item } = rows[at];
    const from = range ? indexOf(anchor.current) : -1;
    const picked =
      from < 0
        ? layout.nodesOf(item).map(({ key }) => key)
        : rows
            .slice(Math.min(from, at), Math.max(from, at) + 1)
            .flatMap((row) => (isInRange(row, item) ? layout.nodesOf(row.item) : []))
            .map(({ key }) => key);
    const before = toggle ? selection.peek() : [];
    const keys = new Set(from < 0 ? toggled(before, picked) : [...before, ...picked]);
    if (toggle && from < 0 && keys.size >= before.length) {
      // A storey is clicked on the way to its elements. Left in, it would bring all that it holds to a delete.
      const parent = item.is === "class" ? item.parent : "node" in item ? item.node.parent : undefined;
      for (const { key, kind } of outline.index.ancestry(parent))
        if (kind === "place" || kind === "project") keys.delete(key);
    }
    if (from < 0) anchor.current = item.id;
    const all = [...keys];
    if (all.at(-1) !== selection.peek().at(-1)) pickedHere.current = all.at(-1);
    setCursor({ id: item.id });
    if (!toggle) onReplace?.();
    select(all);
  }

  const selected = useMemo(() => new Set(selection.value), [selection.value]);
  const isSelected = (item: Item): boolean =>
    selected.size > 0 && layout.nodesOf(item).every(({ key }) => selected.has(key));

  function toggle(at: number): void {
    const { item, open } = rows[at];
    if (open !== undefined) setOpened((before) => new Map(before).set(item.id, !open));
    setCursor({ id: item.id });
  }

  function activate(at: number): void {
    const { item, open } = rows[at];
    const selects = item.is === "class" && !(selected.size === item.count && isSelected(item));
    if (selects) pick(at);
    if (!selects || !open) toggle(at);
  }

  function isHidden(item: Item): boolean | undefined {
    if (item.is === "section") return undefined;
    const drawn = DRAWN.has(item.is === "class" ? item.kind : item.node.kind);
    return drawn ? hidden.value.size > 0 && layout.nodesOf(item).every(({ key }) => hidden.value.has(key)) : undefined;
  }

  return {
    layout,
    rows,
    query,
    found,
    active,
    cursor,
    selected,
    pick,
    pickAll: () => select(rows.flatMap(({ item }) => ("node" in item ? item.node.key : []))),
    activate,
    isSelected,
    isHidden,
    search(text) {
      setQuery(text);
      if (!text.trim() && known) openTo(newest);
      else setCursor({ id: "" });
    },
    focus: (at) => setCursor({ id: rows[at].item.id }),
    toggle,
    collapseAll: () => setOpened(new Map()),
    toggleHidden(item) {
      const was = isHidden(item);
      if (was === undefined) return;
      const keys = new Set(hidden.peek());
      for (const key of outline.index.withContents(layout.nodesOf(item).map((node) => node.key))) {
        // What holds it must show too. Its other contents stay hidden, each by its own key.
        if (was) for (const holder of outline.index.ancestry(key)) keys.delete(holder.key);
        else keys.add(key);
      }
      hidden.value = keys;
    },
  };
}
