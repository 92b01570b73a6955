import diff from "fast-diff";
import type { Client } from "#client";

/** A text area has only line feeds, whatever the file has. */
const asShown = (text: string): string => text.replace(/\r\n?/g, "\n");

/** Keeps a text area and an entity's text the same, while several people type in it. */
export class TextBinding {
  /** The entity's text that the area was last in step with. */
  private seen = "";
  private composing = false;
  private held = false;
  /** What the area held after the last keystroke. */
  private typed?: string;
  /** The text that the first refused keystroke was made on. */
  private refusedOn?: string;
  private readonly listening = new AbortController();
  private readonly unwatch: () => void;

  constructor(
    private readonly area: HTMLTextAreaElement,
    private readonly client: Client,
    private readonly key: string,
    private readonly attribute: string,
  ) {
    const { signal } = this.listening;
    const compose = (composing: boolean) => (): void => {
      this.composing = composing;
      this.send();
    };
    area.addEventListener("compositionstart", compose(true), { signal });
    area.addEventListener("compositionend", compose(false), { signal });
    area.addEventListener("input", () => this.send(), { signal });
    this.unwatch = client.watch(key, () => this.show());
    this.show();
  }

  /** After a refusal the area keeps the user's words, and sends nothing until `resume`. */
  hold(refused: string): void {
    if (this.held) return;
    this.held = true;
    this.typed ??= refused;
    if (!this.composing) this.area.value = this.typed;
  }

  /** With `keep`, the words that were held are typed again, beside what others typed meanwhile. */
  resume(keep: boolean): void {
    if (!this.held) return;
    this.held = false;
    this.seen = this.refusedOn ?? this.seen;
    this.refusedOn = undefined;
    if (keep) this.send();
    else {
      this.typed = undefined;
      this.show();
    }
  }

  /** Whether words were typed after the refusal, which therefore lacks them. */
  get holdsMore(): boolean {
    return this.held && this.area.value !== this.typed;
  }

  close(): void {
    this.listening.abort();
    this.unwatch();
  }

  private send(): void {
    // Touching the area would end an input method's composition, and its half-made words are no one else's to see.
    if (this.composing || this.held) return;
    const { area, seen } = this;
    const { index, end, insert } = changeOf(asShown(seen), area.value, area.selectionEnd);
    if (index < end || insert !== "") {
      this.typed = area.value;
      const [from, to] = [positionIn(seen, index), positionIn(seen, end)];
      const change = { index: from, delete: to - from, insert };
      this.client.editText(this.key, this.attribute, change, { before: seen }).catch(() => {
        this.refusedOn ??= seen;
        // At once: a keystroke before the note is drawn would fall on the text that was rolled back.
        this.hold(area.value);
      });
    }
    this.show();
  }

  private show(): void {
    if (this.composing || this.held) return;
    const { area } = this;
    const value = this.client.get(this.key)?.attributes[this.attribute];
    this.seen = typeof value === "string" ? value : "";
    const text = asShown(this.seen);
    if (text === area.value) return;
    const { selectionStart, selectionEnd, selectionDirection, scrollTop } = area;
    const parts = diff(area.value, text);
    area.value = text;
    area.setSelectionRange(carried(parts, selectionStart), carried(parts, selectionEnd), selectionDirection);
    area.scrollTop = scrollTop;
  }
}

/** The one replacement that makes `after`. The caret tells which of a run of equal letters is new. */
function changeOf(before: string, after: string, caret: number): { index: number; end: number; insert: string } {
  const [old, now] = [[...before], [...after]];
  const shorter = Math.min(old.length, now.length);
  const pastCaret = [...after.slice(caret)].length;
  let [head, tail] = [0, 0];
  const growTail = (limit: number): void => {
    while (tail < limit && old.at(-1 - tail) === now.at(-1 - tail)) tail++;
  };
  growTail(Math.min(shorter, pastCaret));
  while (head + tail < shorter && old[head] === now[head]) head++;
  growTail(shorter - head);
  const lengthOf = (count: number): number => old.slice(0, count).join("").length;
  return {
    index: lengthOf(head),
    end: lengthOf(old.length - tail),
    insert: now.slice(head, now.length - tail).join(""),
  };
}

/** A position in the area, as one in the text with its carriage returns. */
function positionIn(text: string, shown: number): number {
  let position = 0;
  for (let left = shown; left > 0; left--) position += text.startsWith("\r\n", position) ? 2 : 1;
  return position;
}

/** A caret stays ahead of what others insert just there, so that each person's words stay together. */
function carried(parts: readonly diff.Diff[], caret: number): number {
  let [left, position] = [caret, 0];
  for (const [kind, text] of parts) {
    if (left === 0) break;
    const taken = kind === diff.INSERT ? text.length : Math.min(left, text.length);
    if (kind !== diff.DELETE) position += taken;
    if (kind !== diff.INSERT) left -= taken;
  }
  return position;
}
