import type { JSX } from "preact";
import { useId, useLayoutEffect, useRef, useState } from "preact/hooks";
import { MAX_QUERY_LENGTH, type Mistake } from "#protocol";
import { language } from "../i18n/language.ts";
import { translated } from "../i18n/messages.ts";
import { t } from "./texts.ts";
import { useCompletions } from "./use-completions.ts";
import "./query-input.css";

/** How many characters are shown on each side of a mistake. */
const CONTEXT = 24;

interface QueryInputProps {
  readonly value: string;
  readonly onChange: (text: string) => void;
  /** On Enter, unless that takes a suggestion, and when a near match is chosen. */
  readonly onSubmit?: (text: string) => void;
  readonly kind: "query" | "column";
  /** For a column: suggest what these entities have. */
  readonly where?: string;
  /** It shows while `value` is the text that it is about. */
  readonly mistake?: Mistake;
  /** What is wrong, in words. */
  readonly reason?: string;
  readonly label: string;
  readonly placeholder?: string;
  /** The text may be plain words, so suggestions come only with Ctrl+Space. */
  readonly quiet?: boolean;
  /** Gets the keys that the suggestions do not take. */
  readonly onKeyDown?: (event: KeyboardEvent) => void;
}

/** A field for a query or a column's path, with suggestions from the open model. */
export function QueryInput(props: QueryInputProps): JSX.Element {
  const { value, onChange, onSubmit, kind, where, reason, label, placeholder = label, quiet, onKeyDown } = props;
  const id = useId();
  const input = useRef<HTMLInputElement>(null);
  const nextCaret = useRef<number | undefined>(undefined);
  const [place, setPlace] = useState<{ caret: number; demanded?: boolean }>();
  const [active, setActive] = useState(-1);
  const wanted = place && (place.demanded || !quiet);
  const found = useCompletions(
    wanted ? { text: value, caret: Math.min(place.caret, value.length), kind, where: where || undefined } : undefined,
  );
  const options = found?.options ?? [];
  const isOpen = options.some(({ text }) => text !== value.slice(found?.start, found?.end));
  const chosen = isOpen ? options[active] : undefined;
  const mistake = props.mistake?.text === value ? props.mistake : undefined;
  const isWrong = props.mistake ? mistake !== undefined : reason !== undefined;

  useLayoutEffect(() => {
    if (nextCaret.current !== undefined) input.current?.setSelectionRange(nextCaret.current, nextCaret.current);
    nextCaret.current = undefined;
  }, [value]);
  useLayoutEffect(() => {
    document.getElementById(`${id}-${active}`)?.scrollIntoView({ block: "nearest" });
  }, [active]);

  function suggestAt(next: typeof place): void {
    setPlace(next);
    setActive(-1);
  }

  function replace({ start, end }: { start: number; end: number }, text: string): string {
    const next = value.slice(0, start) + text + value.slice(end);
    nextCaret.current = start + text.length;
    // A set's name is followed by one of its properties.
    suggestAt(text.endsWith(".") ? { caret: start + text.length, demanded: true } : undefined);
    onChange(next);
    input.current?.focus();
    return next;
  }

  /** Whether the suggestions took the key. */
  function press({ key, ctrlKey, altKey }: KeyboardEvent): boolean {
    if ((key === " " && ctrlKey) || (key === "ArrowDown" && altKey)) {
      suggestAt({ caret: input.current?.selectionStart ?? value.length, demanded: true });
    } else if (isOpen && key === "ArrowDown") setActive((at) => (at + 1) % options.length);
    else if (isOpen && key === "ArrowUp") setActive((at) => (at <= 0 ? options.length : at) - 1);
    else if (isOpen && key === "Escape") suggestAt(undefined);
    else if (found && chosen && (key === "Enter" || key === "Tab")) replace(found, chosen.text);
    else return false;
    return true;
  }

  return (
    <div class="query-input">
      <input
        ref={input}
        type="text"
        role="combobox"
        autocomplete="off"
        autocapitalize="off"
        spellcheck={false}
        maxLength={MAX_QUERY_LENGTH}
        aria-label={label}
        aria-autocomplete="list"
        aria-expanded={isOpen}
        aria-controls={isOpen ? `${id}-options` : undefined}
        aria-activedescendant={chosen && `${id}-${active}`}
        aria-invalid={isWrong}
        aria-describedby={isWrong && !isOpen ? `${id}-mistake` : undefined}
        placeholder={placeholder}
        value={value}
        onInput={({ currentTarget }) => {
          suggestAt({ caret: currentTarget.selectionStart ?? currentTarget.value.length });
          onChange(currentTarget.value);
        }}
        onBlur={() => suggestAt(undefined)}
        onClick={() => suggestAt(undefined)}
        onKeyDown={(event) => {
          if (event.isComposing) return;
          if (press(event)) {
            event.preventDefault();
            event.stopPropagation();
            return;
          }
          if (["Enter", "Escape", "ArrowLeft", "ArrowRight", "Home", "End"].includes(event.key)) suggestAt(undefined);
          if (event.key === "Enter" && onSubmit) {
            event.preventDefault();
            onSubmit(event.currentTarget.value);
          } else onKeyDown?.(event);
        }}
      />
      {found && isOpen && (
        <div id={`${id}-options`} role="listbox" class="query-options" tabIndex={-1} aria-label={t("suggestions")}>
          {options.map((option, at) => (
            <div
              key={`${option.kind} ${option.text}`}
              id={`${id}-${at}`}
              role="option"
              tabIndex={-1}
              aria-selected={at === active}
              onMouseDown={(event) => {
                // The field keeps the focus.
                event.preventDefault();
                replace(found, option.text);
              }}
            >
              <span>{option.text}</span>
              <small>{option.count?.toLocaleString(language.value) ?? t(option.kind)}</small>
            </div>
          ))}
        </div>
      )}
      {isWrong && !isOpen && (
        <div id={`${id}-mistake`} class="query-mistake" role="alert">
          {mistake && (
            <code>
              {value.slice(Math.max(0, mistake.start - CONTEXT), mistake.start)}
              <mark>{value.slice(mistake.start, mistake.end) || " "}</mark>
              {value.slice(mistake.end, mistake.end + CONTEXT)}
            </code>
          )}
          {reason && <p>{translated(reason)}</p>}
          {mistake && mistake.near.length > 0 && (
            <p class="query-near">
              {t("didYouMean")}
              {mistake.near.map((near) => (
                <button
                  key={near}
                  type="button"
                  onClick={() => {
                    const mended = replace(mistake, near);
                    onSubmit?.(mended);
                  }}
                >
                  {near}
                </button>
              ))}
            </p>
          )}
        </div>
      )}
    </div>
  );
}
