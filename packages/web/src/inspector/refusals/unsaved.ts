import { signal } from "@preact/signals";
import type { RefObject } from "preact";
import { useLayoutEffect } from "preact/hooks";

/** The notes that say "Not saved". Another tab, a closed section or a long scroll may hide them all. */
export const unsavedNotes = signal<readonly HTMLElement[]>([]);

/** While `wanted`, the browser asks before it closes the page. */
export function useLeaveWarning(wanted: boolean): void {
  useLayoutEffect(() => {
    const warn = (event: Event): void => event.preventDefault();
    if (wanted) addEventListener("beforeunload", warn);
    return () => removeEventListener("beforeunload", warn);
  }, [wanted]);
}

export function useUnsavedNote(ref: RefObject<HTMLElement | null>): void {
  useLeaveWarning(true);
  useLayoutEffect(() => {
    const note = ref.current;
    if (!note) return;
    unsavedNotes.value = [...unsavedNotes.peek(), note];
    return () => {
      unsavedNotes.value = unsavedNotes.peek().filter((other) => other !== note);
    };
  }, [ref]);
}

export function showUnsavedNote(): void {
  const note = unsavedNotes.peek().at(-1);
  note?.closest("details")?.setAttribute("open", "");
  note?.scrollIntoView({ block: "center" });
}
