import type { ComponentChildren, JSX } from "preact";
import { useId, useState } from "preact/hooks";
import { Button } from "./button.tsx";
import { Dialog } from "./dialog.tsx";
import { messageOf } from "./states.tsx";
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
  /** A rejection shows below the fields, which keep what was typed. */
  readonly onSubmit: () => Promise<unknown>;
  readonly onClose: () => void;
  readonly children: ComponentChildren;
}

export function FormDialog({
  title,
  action,
  disabled,
  wide,
  isPastCancel,
  onSubmit,
  onClose,
  children,
}: FormDialogProps): JSX.Element {
  const id = useId();
  const [isBusy, setBusy] = useState(false);
  const [failure, setFailure] = useState<unknown>();
  async function submit(event: Event): Promise<void> {
    event.preventDefault();
    setBusy(true);
    setFailure(undefined);
    await onSubmit().catch(setFailure);
    setBusy(false);
  }
  const actions = (
    <>
      <Button onClick={onClose}>{t(isPastCancel ? "inBackground" : "cancel")}</Button>
      <Button type="submit" form={id} variant="primary" disabled={disabled || isBusy}>
        {action}
      </Button>
    </>
  );
  return (
    <Dialog title={title} wide={wide} actions={actions} onClose={onClose}>
      <form id={id} class="form-stack" onSubmit={submit}>
        {children}
        <Refusal error={failure} />
      </form>
    </Dialog>
  );
}

export function Refusal({ error }: { readonly error: unknown }): JSX.Element | null {
  if (error === undefined) return null;
  return (
    <p class="form-refusal" role="alert">
      {messageOf(error)}
    </p>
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
