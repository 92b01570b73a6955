import { type Signal, signal } from "@preact/signals";

type Panel = "inspector" | "findings" | "history" | "attachments";

/** The last request. Each is a new object, so that asking twice for one panel is noticed twice. */
export const panelRequest: Signal<{ readonly panel: Panel } | undefined> = signal();

/** Brings a panel of the details to the front, from anywhere in the page. */
export function showPanel(panel: Panel): void {
  panelRequest.value = { panel };
}
