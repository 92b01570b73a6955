import diff from "fast-diff";
import type { Client } from "#client";
import { outboxOf } from "../../offline/open-client.ts";
import { typedValueOf, type UnsavedEdit } from "../../offline/unsaved-edit.ts";
import { textOf } from "../fields/values.ts";
import { fieldOf, unsavedAt } from "../refusals/refusals.ts";

/** A text area has only line feeds, whatever the file has. */
const asShown = (text: string): string => text.replace(/\r\n?/g, "\n");

/** Keeps a text area and an entity's text the same, while several people type in it. */
export class TextBinding {
  /** The entity's text that the area was last in step with. */
  private seen = "";
  private composing = false;
  /** After a refusal the area keeps the user's words, and what they type joins those, until they settle it. */
  private held?: UnsavedEdit;
  /** How many keystrokes made here are on their way. */
  private sending = 0;
  private readonly listening = new AbortController();
  private readonly subscriptions: (() => void)[];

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
    area.addEventListener("blur", () => client.endTyping(), { signal });
    addEventListener("pagehide", () => client.endTyping(), { signal });
    const field = fieldOf([{ op: "set", id: key, attribute, value: null }]);
    this.subscriptions = [
      // It hears of a refusal before the text is rolled back, so no keystroke falls on that text.
      outboxOf(client).unsaved.subscribe((all) => this.hold(unsavedAt(field, all))),
      client.watch(key, () => this.show()),
    ];
  }

  close(): void {
    this.listening.abort();
    this.client.endTyping();
    for (const end of this.subscriptions) end();
  }

  private hold(unsaved: UnsavedEdit | undefined): void {
    const begins = unsaved && !this.held;
    this.held = unsaved;
    if (begins && this.sending === 0 && !this.composing) this.put(textOf(typedValueOf(unsaved) ?? null));
    this.show();
  }

  private send(): void {
    // Touching the area would end an input method's composition, and its half-made words are no one else's to see.
    if (this.composing) return;
    const { area, seen, held, key, attribute } = this;
    const { index, end, insert } = changeOf(asShown(seen), area.value, area.selectionEnd);
    if (index < end || insert !== "") {
      const [from, to] = [positionIn(seen, index), positionIn(seen, end)];
      const change = { index: from, delete: to - from, insert };
      const value = seen.slice(0, from) + insert + seen.slice(to);
      this.seen = value;
      if (held) {
        const ops = [{ op: "set", id: key, attribute, value } as const];
        const typing = { attribute, before: seen, ...change };
        outboxOf(this.client).keepUnsent({ ops, typing }, held.problem, held.rows[0].kept.session);
      } else {
        const answered = (): number => this.sending--;
        this.sending++;
        this.client.editText(key, attribute, change, { before: seen, unhurried: true }).then(answered, answered);
      }
    }
    this.show();
  }

  private show(): void {
    if (this.composing || this.held) return;
    const value = this.client.get(this.key)?.attributes[this.attribute];
    this.put(typeof value === "string" ? value : "");
  }

  private put(value: string): void {
    const { area } = this;
    this.seen = value;
    const text = asShown(value);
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
