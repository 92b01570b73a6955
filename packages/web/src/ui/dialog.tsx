import { signal } from "@preact/signals";
import { X } from "lucide-preact";
import type { ComponentChildren, JSX } from "preact";
import { useId, useLayoutEffect, useRef } from "preact/hooks";
import { ActivityIndicator } from "../activity/indicator.tsx";
import { Button, IconButton } from "./button.tsx";
import { t } from "./texts.ts";
import "./dialog.css";

interface DialogProps {
  readonly title: string;
  readonly onClose: () => void;
  /** The buttons at its foot. */
  readonly actions?: ComponentChildren;
  readonly wide?: boolean;
  readonly children?: ComponentChildren;
}

/** Modal, and open for as long as it is rendered. */
export function Dialog({ title, onClose, actions, wide, children }: DialogProps): JSX.Element {
  const element = useRef<HTMLDialogElement>(null);
  const id = useId();
  useLayoutEffect(() => {
    const dialog = element.current;
    dialog?.showModal();
    return () => dialog?.close();
  }, []);
  const cancel = (event: Event): void => {
    // A file chooser that is dismissed sends the same event.
    if (event.target !== element.current) return;
    event.preventDefault();
    onClose();
  };
  return (
    <dialog ref={element} class={wide ? "dialog dialog-wide" : "dialog"} aria-labelledby={id} onCancel={cancel}>
      <h2 id={id}>{title}</h2>
      <div class="dialog-body">{children}</div>
      {actions && <div class="dialog-actions">{actions}</div>}
      <IconButton class="dialog-close" icon={X} label={t("close")} onClick={onClose} />
      <ActivityIndicator />
    </dialog>
  );
}

interface Question {
  readonly title: string;
  readonly message?: ComponentChildren;
  /** The label of the button that agrees. */
  readonly action?: string;
  readonly danger?: boolean;
}

const asked = signal<Question & { answer(agreed: boolean): void }>();

export function confirm(question: Question | string): Promise<boolean> {
  asked.peek()?.answer(false);
  return new Promise((resolve) => {
    const answer = (agreed: boolean): void => {
      asked.value = undefined;
      resolve(agreed);
    };
    asked.value = { ...(typeof question === "string" ? { title: question } : question), answer };
  });
}

/** A question that is still open when this leaves the page is answered with no. */
export function Confirmation(): JSX.Element | null {
  useLayoutEffect(() => () => asked.peek()?.answer(false), []);
  if (!asked.value) return null;
  const { title, message, action = t("ok"), danger, answer } = asked.value;
  const actions = (
    <>
      <Button onClick={() => answer(false)}>{t("cancel")}</Button>
      <Button variant={danger ? "danger" : "primary"} onClick={() => answer(true)}>
        {action}
      </Button>
    </>
  );
  return (
    <Dialog title={title} onClose={() => answer(false)} actions={actions}>
      {message}
    </Dialog>
  );
}
