import type { ComponentChildren, JSX } from "preact";
import { useId, useRef } from "preact/hooks";
import type { ModelSummary } from "#protocol";
import { session } from "../app/session.ts";
import { translated } from "../i18n/messages.ts";
import { Button } from "../ui/button.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { englishOf } from "../ui/states.tsx";
import { Refusal } from "./parts.tsx";
import { useAction } from "./requests.ts";
import { t } from "./texts.ts";

interface FormDialogProps {
  readonly title: string;
  readonly verb: string;
  readonly submit: (form: FormData) => Promise<unknown>;
  readonly onClose: () => void;
  readonly children: ComponentChildren;
}

export const textOf = (form: FormData, name: string): string => String(form.get(name) ?? "").trim();

/** The server names a place in the request, such as `body.filter.types[0]`. The user is led to its field instead. */
function blameField(form: HTMLFormElement, error: unknown): never {
  const [, name, reason] = /^body\.(?:filter\.)?(\w+)\S*: (.*)/s.exec(englishOf(error)) ?? [];
  const field = name && form.querySelector<HTMLInputElement>(`.admin-field [name="${name}"]`);
  if (!field) throw error;
  field.focus();
  throw new Error(`${field.labels?.[0].textContent}: ${translated(reason)}`);
}

/** A refusal shows in the form, which keeps what was typed. What is sent cannot be cancelled, so the form stays. */
export function FormDialog({ title, verb, submit, onClose, children }: FormDialogProps): JSX.Element {
  const action = useAction();
  // Not `action.busy`, which is a render late for the second half of a double click.
  const isSending = useRef(false);
  const close = (): void => {
    if (!isSending.current) onClose();
  };
  return (
    <Dialog title={title} onClose={close}>
      <form
        class="admin-form"
        autocomplete="off"
        onSubmit={(event) => {
          event.preventDefault();
          const form = event.currentTarget;
          if (isSending.current) return;
          isSending.current = true;
          const values = new FormData(form);
          action
            .run(() => submit(values).then(onClose, (error) => blameField(form, error)))
            .finally(() => {
              isSending.current = false;
            });
        }}
      >
        {children}
        <Refusal reason={action.error} />
        <footer>
          <Button disabled={action.busy} onClick={close}>
            {t("cancel")}
          </Button>
          <Button type="submit" variant="primary" aria-busy={action.busy}>
            {verb}
          </Button>
        </footer>
      </form>
    </Dialog>
  );
}

export function Field({ label, children }: { label: string; children: (id: string) => JSX.Element }): JSX.Element {
  const id = useId();
  return (
    <div class="admin-field">
      <label for={id}>{label}</label>
      {children(id)}
    </div>
  );
}

interface ModelFieldProps {
  readonly models: readonly ModelSummary[];
  readonly whole: string;
  /** With it, the models' projects can be chosen too. It hears of every choice, with no project for the others. */
  readonly onProject?: (project?: string) => void;
}

/** The empty value stands for the whole server, and comes last as the widest choice. A bound token cannot make it. */
export function ModelField({ models, whole, onProject }: ModelFieldProps): JSX.Element {
  const isBound = session.value?.model !== undefined;
  const projects = onProject && !isBound ? [...new Set(models.flatMap(({ project }) => project ?? []))] : [];
  return (
    <Field label={t("model")}>
      {(id) => (
        <select
          id={id}
          name="model"
          onChange={(event) => onProject?.(event.currentTarget.selectedOptions[0].dataset.project)}
        >
          {models.map(({ model }) => (
            <option key={model} value={model}>
              {model}
            </option>
          ))}
          {projects.map((project) => (
            <option key={`project ${project}`} data-project={project}>
              {t("wholeProject", { project })}
            </option>
          ))}
          {!isBound && <option value="">{whole}</option>}
        </select>
      )}
    </Field>
  );
}
