import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { FILE_ENDINGS } from "./formats.ts";

/** `model` is the `data-model` of the element under the pointer. */
interface Hover {
  readonly model?: string;
}

/** Takes files that are dropped anywhere on the page, and tells while some hover over it. */
export function useFileDrop(onDrop: ((files: File[], model?: string) => void) | undefined): Hover | undefined {
  const [hover, setHover] = useState<Hover>();
  const latest = useRef(onDrop);
  latest.current = onDrop;

  // Listening from the first paint, so that no drop falls through to the browser.
  useLayoutEffect(() => {
    const listening = new AbortController();
    const on = (name: "dragover" | "dragleave" | "drop", act: (event: DragEvent, model?: string) => void): void => {
      const listener = (event: DragEvent): void => {
        if (!event.dataTransfer?.types.includes("Files")) return;
        // Else the browser leaves the page for the file.
        event.preventDefault();
        if (!latest.current) event.dataTransfer.dropEffect = "none";
        const row = event.target instanceof Element ? event.target.closest<HTMLElement>("[data-model]") : null;
        act(event, row?.dataset.model);
      };
      window.addEventListener(name, listener, { signal: listening.signal });
    };
    on("dragover", (_, model) => setHover((old) => (old && old.model === model ? old : { model })));
    on("dragleave", ({ relatedTarget }) => relatedTarget || setHover(undefined));
    on("drop", ({ dataTransfer }, model) => {
      setHover(undefined);
      if (dataTransfer?.files.length) latest.current?.([...dataTransfer.files], model);
    });
    return () => listening.abort();
  }, []);

  return onDrop && hover;
}

/** The keyboard's way to do what a drop does. */
export function pickFiles(
  onPick: (files: File[]) => void,
  { multiple = false, accept = FILE_ENDINGS.join() } = {},
): void {
  const input = Object.assign(document.createElement("input"), { type: "file", multiple, accept });
  input.onchange = () => input.files?.length && onPick([...input.files]);
  input.click();
}
