import { type Signal, signal } from "@preact/signals";

/** The style sheets have the same width. */
const query = matchMedia("(max-width: 760px)");

/** Whether there is room for only one pane. */
export const isNarrow: Signal<boolean> = signal(query.matches);

query.addEventListener("change", () => {
  isNarrow.value = query.matches;
});
