import { type Signal, signal } from "@preact/signals";

export type PanelName = "inspector" | "findings" | "history" | "attachments" | "clashes" | "issues";

/** The last request. Each is a new object, so that asking twice for one panel is noticed twice. */
export const panelRequest: Signal<{ readonly panel: PanelName } | undefined> = signal();

/** Brings a panel of the details to the front, from anywhere in the page. */
export function showPanel(panel: PanelName): void {
  panelRequest.value = { panel };
}
