import type { JSX } from "preact";
import { useId, useState } from "preact/hooks";
import type { IssuePatch } from "#protocol";
import { valueText } from "../inbox/value-texts.ts";
import type { Choices } from "./project-issues.ts";
import { t } from "./texts.ts";

const STATUS_COLOURS = { Open: "var(--danger)", Resolved: "var(--success)", Closed: "var(--muted)" };
const isStandard = (status: string): status is keyof typeof STATUS_COLOURS => Object.hasOwn(STATUS_COLOURS, status);

export const statusColour = (status: string): string =>
  isStandard(status) ? STATUS_COLOURS[status] : "var(--warning)";

export function StatusBadge({ status }: { readonly status: string }): JSX.Element {
  return (
    <span class="badge issue-status" style={{ color: statusColour(status) }}>
      {valueText("status", status)}
    </span>
  );
}

interface SelectProps {
  readonly label: string;
  readonly value?: string | null;
  readonly options: readonly string[];
  /** The text of the choice of nothing. Without it, there is no such choice. */
  readonly empty?: string;
  readonly textOf?: (value: string) => string;
  readonly onChange: (value: string | undefined) => void;
}

/** A value that the project does not offer, as one from a BCF file may be, shows all the same. */
export function Select({ label, value, options, empty, textOf = String, onChange }: SelectProps): JSX.Element {
  return (
    <select
      aria-label={label}
      value={value ?? ""}
      onChange={(event) => onChange(event.currentTarget.value || undefined)}
    >
      {empty !== undefined && <option value="">{empty}</option>}
      {[...new Set([...options, ...(value ? [value] : [])])].map((option) => (
        <option key={option} value={option}>
          {textOf(option)}
        </option>
      ))}
    </select>
  );
}

interface TypedProps {
  readonly label: string;
  readonly kind: "text" | "date";
  readonly placeholder?: string;
  readonly value: string;
  readonly onDone: (text: string) => void;
}

/** What is being typed stays through others' changes, and counts when the field is left or Enter is pressed. */
function Typed({ label, kind, placeholder, value, onDone }: TypedProps): JSX.Element {
  const [typed, setTyped] = useState<string>();
  function finish(): void {
    if (typed !== undefined && typed !== value) onDone(typed);
    setTyped(undefined);
  }
  return (
    <input
      {...(kind === "date" ? { type: "date", max: "9999-12-31" } : { type: "text" })}
      aria-label={label}
      placeholder={placeholder}
      value={typed ?? value}
      onInput={(event) => setTyped(event.currentTarget.value)}
      onBlur={finish}
      onKeyDown={(event) => {
        if (event.key !== "Enter" || event.isComposing) return;
        event.preventDefault();
        finish();
      }}
    />
  );
}

interface FieldsProps {
  readonly values: IssuePatch;
  readonly choices: Choices;
  readonly disabled?: boolean;
  readonly onChange: (patch: IssuePatch) => void;
}

/** The status shows only for an issue that has one. */
export function Fields({ values, choices, disabled, onChange }: FieldsProps): JSX.Element {
  const offered = { assignee: choices.users, priority: choices.priorities, type: choices.types, stage: choices.stages };
  const named = (field: "status" | "due" | "labels" | keyof typeof offered, control: JSX.Element): JSX.Element => (
    <div key={field} class="issue-field">
      <span aria-hidden="true">{t(field)}</span>
      {control}
    </div>
  );
  return (
    <fieldset class="issue-fields" disabled={disabled}>
      {values.status &&
        named(
          "status",
          <Select
            label={t("status")}
            value={values.status}
            options={choices.statuses}
            textOf={(status) => valueText("status", status)}
            onChange={(status) => onChange({ status })}
          />,
        )}
      {(["assignee", "priority", "type", "stage"] as const)
        .filter((field) => offered[field].length > 0 || values[field])
        .map((field) =>
          named(
            field,
            <Select
              label={t(field)}
              value={values[field]}
              options={offered[field]}
              empty="–"
              textOf={(value) => valueText(field, value)}
              onChange={(value) => onChange({ [field]: value ?? null })}
            />,
          ),
        )}
      {named(
        "due",
        <Typed
          kind="date"
          label={t("due")}
          value={values.due?.slice(0, 10) ?? ""}
          onDone={(due) => onChange({ due: due || null })}
        />,
      )}
      {named(
        "labels",
        <Typed
          kind="text"
          label={t("labels")}
          placeholder={choices.labels.join(", ") || t("labelsHint")}
          value={values.labels?.join(", ") ?? ""}
          onDone={(text) => onChange({ labels: valuesIn(text, /[,，]/) })}
        />,
      )}
    </fieldset>
  );
}

export const valuesIn = (text: string, between: RegExp): string[] => [
  ...new Set(text.split(between).flatMap((value) => value.trim() || [])),
];

interface TextAreaProps {
  readonly label: string;
  readonly value: string;
  readonly onInput: (text: string) => void;
}

export function TextArea({ label, value, onInput }: TextAreaProps): JSX.Element {
  const id = useId();
  return (
    <div class="form-field">
      <label for={id}>{label}</label>
      <textarea id={id} rows={3} value={value} onInput={(event) => onInput(event.currentTarget.value)} />
    </div>
  );
}
