import { CircleAlert, type LucideIcon } from "lucide-preact";
import type { ComponentChildren, JSX } from "preact";
import { translated } from "../i18n/messages.ts";
import { Button } from "./button.tsx";
import { t } from "./texts.ts";
import "./states.css";

interface EmptyProps {
  readonly icon?: LucideIcon;
  readonly title?: string;
  readonly children?: ComponentChildren;
}

export function Empty({ icon: Icon, title, children }: EmptyProps): JSX.Element {
  return (
    <div class="state">
      {Icon && <Icon size={24} strokeWidth={1.5} aria-hidden="true" />}
      {title && <strong>{title}</strong>}
      {children}
    </div>
  );
}

export function Spinner({ label = t("loading") }: { readonly label?: string }): JSX.Element {
  return (
    <div class="state" role="status">
      <span class="spinner" />
      {label}
    </div>
  );
}

/** For a message that is kept, and `translated` where it is shown. */
export function englishOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function messageOf(error: unknown): string {
  return translated(englishOf(error));
}

export function Failure({ error, retry }: { readonly error: unknown; readonly retry?: () => void }): JSX.Element {
  return (
    <div class="state state-failure" role="alert">
      <CircleAlert size={24} strokeWidth={1.5} aria-hidden="true" />
      {messageOf(error)}
      {retry && <Button onClick={retry}>{t("retry")}</Button>}
    </div>
  );
}
