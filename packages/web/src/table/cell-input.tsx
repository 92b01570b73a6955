import type { CSSProperties, JSX, RefObject, TargetedEvent, TargetedKeyboardEvent } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import { useLeaveWarning } from "../inspector/refusals/unsaved.ts";
import { cellText } from "./cell-text.ts";
import { blockHtml, blockText, readBlock } from "./clipboard.ts";
import type { GridActions } from "./grid-actions.ts";
import { t } from "./texts.ts";

interface CellInputProps {
  readonly actions: GridActions;
  readonly field: RefObject<HTMLTextAreaElement | null>;
  readonly gridId: string;
  readonly activeId: string;
  /** The active cell's, within the scrolled content. */
  readonly box: CSSProperties;
  /** Has the keys while no cell is being typed in. */
  readonly onKey: (event: KeyboardEvent) => void;
  readonly onMoved: () => void;
}

const STEPS: Readonly<Record<string, readonly [down: number, across: number]>> = {
  Enter: [1, 0],
  Tab: [0, 1],
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
};

/**
 * The one field of the grid. It lies unseen over the active cell and always has the grid's focus, so that an input
 * method can start a word in any cell, and so that what is typed outlasts the cell's scrolling out of the page.
 */
export function CellInput({ actions, field, gridId, activeId, box, onKey, onMoved }: CellInputProps): JSX.Element {
  const { cursor, table } = actions;
  const typing = actions.typing.value;
  const [filter, setFilter] = useState("");
  const [chosen, setChosen] = useState(-1);
  const { type, options = type === "boolean" ? ["TRUE", "FALSE"] : [] } = table.terms[cursor.active.column];
  const offered = typing ? options.filter((option) => option.toLowerCase().includes(filter.toLowerCase())) : [];
  const optionId = (index: number): string => `${gridId}-option-${index}`;
  useLeaveWarning(typing !== undefined);
  useLayoutEffect(() => {
    document.getElementById(optionId(chosen))?.scrollIntoView({ block: "nearest" });
  }, [chosen]);

  function end(text: string | undefined, [down, across]: readonly [number, number] = [0, 0]): void {
    const { line, column } = cursor.active;
    // The cursor moves first, as the row may leave its place once it is let go.
    cursor.moveTo({ line: Math.max(0, line + down), column: column + across });
    actions.endTyping(text);
    if (field.current) field.current.value = "";
    setFilter("");
    setChosen(-1);
    if (down === 0 && across === 0) return;
    actions.select();
    onMoved();
  }

  function onKeyDown(event: TargetedKeyboardEvent<HTMLTextAreaElement>): void {
    const { key, shiftKey, currentTarget: input } = event;
    const now = actions.typing.peek();
    if (event.isComposing) return;
    if (!now) {
      onKey(event);
      return;
    }
    const step = STEPS[key];
    const isArrow = key.startsWith("Arrow");
    if (key === "Escape") end(undefined);
    else if (key === "Enter" && event.altKey) input.setRangeText("\n", input.selectionStart, input.selectionEnd, "end");
    else if (isArrow && step[0] !== 0 && offered.length > 0)
      setChosen((old) => Math.max(0, Math.min(offered.length - 1, old + step[0])));
    else if (step && !(isArrow && (now.keepsArrows || shiftKey)))
      end(offered[chosen] ?? input.value, shiftKey ? [-step[0], -step[1]] : step);
    else return;
    event.preventDefault();
  }

  function onInput({ currentTarget: input }: TargetedEvent<HTMLTextAreaElement>): void {
    if (!actions.typing.peek() && !actions.startTyping(false)) input.value = "";
    setFilter(input.value);
    setChosen(-1);
  }

  function onCopy(event: ClipboardEvent): void {
    if (actions.typing.peek()) return;
    event.preventDefault();
    const block = actions.block();
    event.clipboardData?.setData("text/plain", blockText(block));
    event.clipboardData?.setData("text/html", blockHtml(block));
    if (event.type === "cut") actions.clear();
  }

  function onPaste(event: ClipboardEvent): void {
    if (actions.typing.peek()) return;
    event.preventDefault();
    // A picture has no text, and must not clear the cells.
    const text = event.clipboardData?.getData("text/plain");
    if (text) actions.paste(readBlock(text));
  }

  const choiceId = chosen < 0 ? undefined : optionId(chosen);
  return (
    <div class="grid-input" data-typing={typing !== undefined} style={box}>
      <textarea
        ref={field}
        rows={1}
        spellcheck={false}
        autocapitalize="off"
        inputMode={typing ? "text" : "none"}
        aria-label={typing?.column ?? t("cells")}
        aria-controls={offered.length > 0 ? `${gridId}-options` : gridId}
        aria-activedescendant={typing ? choiceId : activeId}
        data-saved={typing ? undefined : ""}
        onKeyDown={onKeyDown}
        onInput={onInput}
        onCopy={onCopy}
        onCut={onCopy}
        onPaste={onPaste}
        // A look at another window, such as the spreadsheet, does not end the typing.
        onBlur={({ currentTarget: input }) =>
          actions.typing.peek() && document.activeElement !== input && end(input.value)
        }
      />
      {offered.length > 0 && (
        <div id={`${gridId}-options`} class="grid-options" role="listbox" aria-label={typing?.column}>
          {offered.map((option, index) => (
            // biome-ignore lint/a11y/useKeyWithClickEvents: the field has the keys
            <div
              key={option}
              id={optionId(index)}
              role="option"
              tabIndex={-1}
              aria-selected={index === chosen}
              onMouseDown={(event) => event.preventDefault()}
              onClick={() => end(option)}
            >
              {option}
            </div>
          ))}
        </div>
      )}
    </div>
  );
}

/** Starts typing in the active cell, with its text in the field. */
export function openCell(actions: GridActions, field: HTMLTextAreaElement): void {
  // A phone shows its keyboard only when a field that asks for one gains the focus.
  field.blur();
  if (actions.startTyping(true)) {
    field.inputMode = "text";
    field.value = cellText(actions.typing.peek()?.before ?? null);
  }
  field.focus({ preventScroll: true });
}
