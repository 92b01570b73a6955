import { useLayoutEffect, useRef, useState } from "preact/hooks";

/** What the elements under the pointer say of themselves. */
export interface DropPlace {
  /** From `data-model`. */
  readonly model?: string;
  /** From `data-attach-to`: any file is attached here, to the entity with this key, or to the model if it is empty. */
  readonly attachTo?: string;
  /** From `data-inspected`: the key of the entity that is shown here. */
  readonly inspected?: string;
  /** From `data-takes-sheet`: a file is handed back to the table here, and not attached. */
  readonly takesSheet?: boolean;
}

function placeOf(target: EventTarget | null): DropPlace {
  const read = (name: string): string | undefined =>
    (target instanceof Element ? target.closest(`[${name}]`)?.getAttribute(name) : undefined) ?? undefined;
  return {
    model: read("data-model"),
    attachTo: read("data-attach-to"),
    inspected: read("data-inspected"),
    takesSheet: read("data-takes-sheet") !== undefined,
  };
}

/** Takes files that are dropped anywhere on the page, and tells while some hover over it. */
export function useFileDrop(
  onDrop: ((files: File[], model: string | undefined, place: DropPlace) => void) | undefined,
): DropPlace | undefined {
  const [hover, setHover] = useState<DropPlace>();
  const latest = useRef(onDrop);
  latest.current = onDrop;

  // Listening from the first paint, so that no drop falls through to the browser.
  useLayoutEffect(() => {
    const listening = new AbortController();
    const on = (name: "dragover" | "dragleave" | "drop", act: (event: DragEvent, place: DropPlace) => void): void => {
      const listener = (event: DragEvent): void => {
        if (!event.dataTransfer?.types.includes("Files")) return;
        // Else the browser leaves the page for the file.
        event.preventDefault();
        if (!latest.current) event.dataTransfer.dropEffect = "none";
        act(event, placeOf(event.target));
      };
      window.addEventListener(name, listener, { signal: listening.signal });
    };
    on("dragover", (_, place) => setHover((old) => (JSON.stringify(old) === JSON.stringify(place) ? old : place)));
    on("dragleave", ({ relatedTarget }) => relatedTarget || setHover(undefined));
    on("drop", ({ dataTransfer }, place) => {
      setHover(undefined);
      if (dataTransfer?.files.length) latest.current?.([...dataTransfer.files], place.model, place);
    });
    return () => listening.abort();
  }, []);

  return onDrop && hover;
}

/** The keyboard's way to do what a drop does. */
export function pickFiles(
  onPick: (files: File[]) => void,
  { multiple = false, endings = [] }: { multiple?: boolean; endings?: readonly string[] },
): void {
  const input = Object.assign(document.createElement("input"), { type: "file", multiple, accept: endings.join() });
  input.onchange = () => input.files?.length && onPick([...input.files]);
  input.click();
}
