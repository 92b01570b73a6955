import type { JSX } from "preact";
import type { ValueForm } from "#protocol";
import { t } from "../texts.ts";
import { Choice } from "./choice.tsx";
import { useLocked } from "./locked.ts";
import { PARTIAL_DATE } from "./values.ts";

const DATE = /^(\d{4}-\d\d-\d\d)?$/;
const MAX_ROWS = 8;

interface ControlProps {
  readonly id: string;
  readonly form: ValueForm;
  readonly text: string;
  readonly unit?: string;
  /** The id of the note that says what is wrong with it. */
  readonly faultId?: string;
  /** It holds nothing that is still to be saved, so Ctrl+Z in it undoes the last edit of the model. */
  readonly saved?: boolean;
  readonly onType: (text: string) => void;
  /** After Enter, a choice, or leaving the control. */
  readonly onDone: (text: string) => void;
  readonly onCancel?: () => void;
}

type Typed = { currentTarget: HTMLInputElement | HTMLTextAreaElement };

const typedIn = ({ currentTarget: { validity, value } }: Typed): string => (validity.badInput ? PARTIAL_DATE : value);

export const rowsFor = (text: string): number => Math.min(MAX_ROWS, text.split("\n").length);

/** The control that suits a type of value. It holds text, which `parse` reads. */
export function Control({ id, form, text, unit, faultId, saved, onType, onDone, onCancel }: ControlProps): JSX.Element {
  const locked = useLocked();
  const common = { id, "aria-invalid": faultId !== undefined, "aria-describedby": faultId };
  const choose = (choice: string): void => {
    onType(choice);
    onDone(choice);
  };
  if (form.kind === "boolean" && !form.list && (text === "true" || text === "false")) {
    const onChange = (event: { currentTarget: HTMLInputElement }): void => choose(String(event.currentTarget.checked));
    return <input {...common} type="checkbox" disabled={locked} checked={text === "true"} onChange={onChange} />;
  }

  const choices = text.includes("\n") ? undefined : choicesOf(form);
  if (choices) {
    const all = new Map([["", ""], ...choices]);
    if (!all.has(text)) all.set(text, text);
    return (
      <Choice {...common} disabled={locked} value={text} onChoose={choose}>
        {[...all].map(([value, label]) => (
          <option key={value} value={value}>
            {label}
          </option>
        ))}
      </Choice>
    );
  }

  const lines = form.list || form.kind === "text" || /[\r\n]/.test(text);
  const typing = {
    ...common,
    value: text,
    readOnly: locked,
    "data-saved": saved ? "" : undefined,
    onInput: (event: Typed) => onType(typedIn(event)),
    onBlur: (event: Typed) => onDone(typedIn(event)),
    onKeyDown(event: KeyboardEvent & Typed) {
      // Enter and Escape also end the composition of an input method.
      if (event.isComposing) return;
      if (event.key === "Escape" && onCancel) {
        event.stopPropagation();
        onCancel();
      }
      if (event.key === "Enter" && (!lines || event.ctrlKey || event.metaKey)) onDone(typedIn(event));
    },
  };
  return (
    <>
      {lines ? (
        <textarea {...typing} rows={rowsFor(text)} placeholder={form.list ? t("onePerLine") : undefined} />
      ) : form.valueType === "IfcDate" && (text === PARTIAL_DATE || DATE.test(text)) ? (
        <input {...typing} value={text === PARTIAL_DATE ? "" : text} type="date" max="9999-12-31" />
      ) : (
        <input
          {...typing}
          type="text"
          title={text}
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
