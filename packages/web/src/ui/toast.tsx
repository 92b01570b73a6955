import { signal } from "@preact/signals";
import { CircleAlert, CircleCheck, Info, X } from "lucide-preact";
import type { JSX } from "preact";
import { IconButton } from "./button.tsx";
import { t } from "./texts.ts";
import "./toast.css";

const ICONS = { info: Info, success: CircleCheck, error: CircleAlert };
const SHOWN_MS = { info: 5000, success: 5000, error: 15_000 };
const MOST = 4;

interface Toast {
  readonly message: string;
  readonly kind: keyof typeof ICONS;
}

const toasts = signal<readonly Toast[]>([]);

function dismiss(gone: Toast): void {
  toasts.value = toasts.peek().filter((each) => each !== gone);
}

export function toast(message: string, kind: Toast["kind"] = "info"): void {
  const made = { message, kind };
  toasts.value = [...toasts.peek().filter((each) => each.message !== message), made].slice(-MOST);
  setTimeout(() => dismiss(made), SHOWN_MS[kind]);
}

export function Toasts(): JSX.Element {
  return (
    <div class="toasts" aria-live="polite">
      {toasts.value.map((each) => {
        const Icon = ICONS[each.kind];
        return (
          <div key={each.message} class={`toast toast-${each.kind}`}>
            <Icon size={16} aria-hidden="true" />
            <span>{each.message}</span>
            <IconButton icon={X} label={t("close")} onClick={() => dismiss(each)} />
          </div>
        );
      })}
    </div>
  );
}
