import type { ComponentChildren, JSX, TargetedSubmitEvent } from "preact";
import { useId, useRef, useState } from "preact/hooks";
import { translated } from "../i18n/messages.ts";
import { Button } from "./button.tsx";
import { Dialog } from "./dialog.tsx";
import { englishOf, messageOf } from "./states.tsx";
import { t } from "./texts.ts";
import "./form-dialog.css";

interface FormDialogProps {
  readonly title: string;
  /** The label of the button that submits. */
  readonly action: string;
  readonly disabled?: boolean;
  readonly wide?: boolean;
  /** What was submitted can no longer be stopped. The button that closes then does not say Cancel. */
  readonly isPastCancel?: boolean;
  /** What was submitted cannot be cancelled, and its answer must be seen. The form stays until then, and closes on success. */
  readonly waitsForAnswer?: boolean;
  /** A rejection shows below the fields, which keep what was typed. */
  readonly onSubmit: (form: FormData) => Promise<unknown>;
  readonly onClose: () => void;
  readonly children: ComponentChildren;
}

export const textOf = (form: FormData, name: string): string => String(form.get(name) ?? "").trim();

/** The server names a place in the request, such as `body.filter.types[0]`. The user is led to its field instead. */
function blameField(form: HTMLFormElement, error: unknown): unknown {
  const [, name, reason] = /^body\.(?:filter\.)?(\w+)\S*: (.*)/s.exec(englishOf(error)) ?? [];
  const field = name && form.querySelector<HTMLInputElement>(`.form-field [name="${name}"]`);
  if (!field) return error;
  field.focus();
  return new Error(`${field.labels?.[0].textContent}: ${translated(reason)}`);
}

export function FormDialog({
  title,
  action,
  disabled,
  wide,
  isPastCancel,
  waitsForAnswer,
  onSubmit,
  onClose,
  children,
}: FormDialogProps): JSX.Element {
  const id = useId();
  const [isBusy, setBusy] = useState(false);
  const [failure, setFailure] = useState<unknown>();
  // Not `isBusy`, which is a render late for the second half of a double click.
  const isSending = useRef(false);
  async function submit(event: TargetedSubmitEvent<HTMLFormElement>): Promise<void> {
    event.preventDefault();
    if (isSending.current) return;
    const form = event.currentTarget;
    isSending.current = true;
    setBusy(true);
    setFailure(undefined);
    try {
      await onSubmit(new FormData(form));
      if (waitsForAnswer) onClose();
    } catch (error) {
      setFailure(blameField(form, error));
    }
    isSending.current = false;
    setBusy(false);
  }
  const close = (): void => {
    if (!(waitsForAnswer && isSending.current)) onClose();
  };
  const actions = (
    <>
      <Button disabled={waitsForAnswer && isBusy} onClick={close}>
        {t(isPastCancel ? "inBackground" : "cancel")}
      </Button>
      <Button type="submit" form={id} variant="primary" disabled={disabled || isBusy}>
        {action}
      </Button>
    </>
  );
  return (
    <Dialog title={title} wide={wide} actions={actions} onClose={close}>
      <form id={id} class="form-stack" autocomplete="off" onSubmit={submit}>
        {children}
        <Refusal error={failure} />
      </form>
    </Dialog>
  );
}

/** Why something was not done, beside what asked for it. What cannot be shown at all is a `Failure`. */
export function Refusal({
  error,
  retry,
}: {
  readonly error: unknown;
  readonly retry?: () => void;
}): JSX.Element | null {
  if (!error) return null;
  return (
    <div class="form-refusal" role="alert">
      <span>{messageOf(error)}</span>
      {retry && <Button onClick={retry}>{t("retry")}</Button>}
    </div>
  );
}

export function Field({ label, children }: { label: string; children: (id: string) => JSX.Element }): JSX.Element {
  const id = useId();
  return (
    <div class="form-field">
      <label for={id}>{label}</label>
      {children(id)}
    </div>
  );
}

interface TextFieldProps {
  /** The id of a datalist. */
  readonly list?: string;
  readonly maxLength?: number;
  readonly placeholder?: string;
  readonly label: string;
  readonly hint?: string;
  readonly value: string;
  readonly onInput: (value: string) => void;
  /** The user has left the field, or pressed Enter in it, which then does not submit the form. */
  readonly onDone?: () => void;
}

export function TextField({ label, hint, list, onInput, onDone, ...rest }: TextFieldProps): JSX.Element {
  const id = useId();
  const onKeyDown = (event: KeyboardEvent): void => {
    if (!onDone || event.key !== "Enter" || event.isComposing) return;
    event.preventDefault();
    onDone();
  };
  return (
    <div class="form-field">
      <label for={id}>{label}</label>
      <input
        id={id}
        type="text"
        list={list}
        maxLength={255}
        autocomplete="off"
        aria-describedby={hint && `${id}-hint`}
        onInput={(event) => onInput(event.currentTarget.value)}
        onBlur={onDone}
        onKeyDown={onKeyDown}
        {...rest}
      />
      {hint && (
        <p id={`${id}-hint`} class="form-hint">
          {hint}
        </p>
      )}
    </div>
  );
}

interface ChoiceProps {
  /** The choices of one name are radio buttons. Without one it is a check box. */
  readonly name?: string;
  readonly label: string;
  readonly hint?: string;
  readonly checked: boolean;
  readonly onChange: (checked: boolean) => void;
}

export function Choice({ name, label, hint, checked, onChange }: ChoiceProps): JSX.Element {
  return (
    <label class="form-choice">
      <input
        type={name ? "radio" : "checkbox"}
        name={name}
        checked={checked}
        onChange={(event) => onChange(event.currentTarget.checked)}
      />
      {label} {hint && <span class="form-hint">{hint}</span>}
    </label>
  );
}

interface RadioGroupProps<Option extends string> {
  readonly name: string;
  readonly legend: string;
  readonly options: readonly Option[];
  readonly labelOf: (option: Option) => string;
  readonly hintOf: (option: Option) => string;
  readonly value: Option;
  readonly onChange: (option: Option) => void;
}

export function RadioGroup<Option extends string>(props: RadioGroupProps<Option>): JSX.Element {
  const { name, legend, options, labelOf, hintOf, value, onChange } = props;
  return (
    <fieldset class="form-options">
      <legend>{legend}</legend>
      {options.map((each) => (
        <Choice
          key={each}
          name={name}
          label={labelOf(each)}
          hint={hintOf(each)}
          checked={each === value}
          onChange={() => onChange(each)}
        />
      ))}
    </fieldset>
  );
}
