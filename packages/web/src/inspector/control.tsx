import type { JSX } from "preact";
import type { ValueForm } from "#protocol";
import { t } from "./texts.ts";

const DATE = /^(\d{4}-\d\d-\d\d)?$/;
const MAX_ROWS = 8;

interface ControlProps {
  readonly id: string;
  readonly form: ValueForm;
  readonly text: string;
  readonly unit?: string;
  /** The id of the note that says what is wrong with it. */
  readonly faultId?: string;
  readonly onType: (text: string) => void;
  /** After Enter, a choice, or leaving the control. */
  readonly onDone: (text: string) => void;
  readonly onCancel?: () => void;
}

export const rowsFor = (text: string): number => Math.min(MAX_ROWS, text.split("\n").length);

/** The control that suits a type of value. It holds text, which `parse` reads. */
export function Control({ id, form, text, unit, faultId, onType, onDone, onCancel }: ControlProps): JSX.Element {
  const common = { id, "aria-invalid": faultId !== undefined, "aria-describedby": faultId };
  const choose = (choice: string): void => {
    onType(choice);
    onDone(choice);
  };
  if (form.kind === "boolean" && !form.list && (text === "true" || text === "false")) {
    const onChange = (event: { currentTarget: HTMLInputElement }): void => choose(String(event.currentTarget.checked));
    return <input {...common} type="checkbox" checked={text === "true"} onChange={onChange} />;
  }

  const choices = text.includes("\n") ? undefined : choicesOf(form);
  if (choices) {
    const all = new Map([["", ""], ...choices]);
    if (!all.has(text)) all.set(text, text);
    return (
      <select {...common} value={text} onChange={(event) => choose(event.currentTarget.value)}>
        {[...all].map(([value, label]) => (
          <option key={value} value={value}>
            {label}
          </option>
        ))}
      </select>
    );
  }

  const lines = form.list || form.kind === "text" || /[\r\n]/.test(text);
  const typing = {
    ...common,
    value: text,
    onInput: (event: { currentTarget: { value: string } }) => onType(event.currentTarget.value),
    onBlur: (event: { currentTarget: { value: string } }) => onDone(event.currentTarget.value),
    onKeyDown(event: KeyboardEvent & { currentTarget: { value: string } }) {
      // Enter and Escape also end the composition of an input method.
      if (event.isComposing) return;
      if (event.key === "Escape" && onCancel) {
        event.stopPropagation();
        onCancel();
      }
      if (event.key === "Enter" && (!lines || event.ctrlKey || event.metaKey)) onDone(event.currentTarget.value);
    },
  };
  return (
    <>
      {lines ? (
        <textarea {...typing} rows={rowsFor(text)} placeholder={form.list ? t("onePerLine") : undefined} />
      ) : form.valueType === "IfcDate" && DATE.test(text) ? (
        <input {...typing} type="date" max="9999-12-31" />
      ) : (
        <input
          {...typing}
          type="text"
          inputMode={form.kind === "real" || form.kind === "integer" ? "decimal" : undefined}
          autocomplete="off"
        />
      )}
      {unit && <span class="inspector-unit">{unit}</span>}
    </>
  );
}

function choicesOf({ kind, items, list }: ValueForm): [string, string][] | undefined {
  if (items) return items.map((item) => [item, item]);
  if (list || (kind !== "boolean" && kind !== "logical")) return undefined;
  const truths: [string, string][] = [
    ["true", t("yes")],
    ["false", t("no")],
  ];
  return kind === "logical" ? [...truths, ["UNKNOWN", t("unknown")]] : truths;
}
