import type { ComponentChildren, JSX } from "preact";
import { useState } from "preact/hooks";
import { Button } from "../ui/button.tsx";
import { t } from "./texts.ts";

const STEP = 50;

interface Props<Item> {
  readonly items: readonly Item[];
  /** The index of an item that must be drawn. */
  readonly reaching?: number;
  readonly children: (item: Item) => ComponentChildren;
}

/** A push or a comparison may hold many thousands of items, so they are drawn a step at a time. */
export function LongList<Item>({ items, reaching = -1, children }: Props<Item>): JSX.Element {
  const [asked, setShown] = useState(STEP);
  const shown = Math.max(asked, reaching + 1);
  return (
    <ul class="long-list">
      {items.slice(0, shown).map((item, at) => (
        <li key={at}>{children(item)}</li>
      ))}
      {items.length > shown && (
        <li class="long-list-more">
          <Button onClick={() => setShown(shown * 2)}>{t("more", { n: items.length - shown })}</Button>
        </li>
      )}
    </ul>
  );
}
