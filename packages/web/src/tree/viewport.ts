import type { RefObject } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";

const MARGIN_ROWS = 8;

/** Which of a list's equally high rows are in or near a scrolling element's view. */
export function useRowsInView(scroller: RefObject<HTMLElement | null>, count: number, rowHeight: number): number[] {
  const [first, setFirst] = useState(0);
  const [fitting, setFitting] = useState(0);
  useLayoutEffect(() => {
    const element = scroller.current;
    if (!element) return;
    const measure = (): void => {
      setFirst(Math.floor(element.scrollTop / rowHeight));
      setFitting(Math.ceil(element.clientHeight / rowHeight));
    };
    const observer = new ResizeObserver(measure);
    observer.observe(element);
    element.addEventListener("scroll", measure, { passive: true });
    return () => {
      observer.disconnect();
      element.removeEventListener("scroll", measure);
    };
  }, [scroller, rowHeight]);
  const from = Math.max(0, Math.min(first, count - fitting) - MARGIN_ROWS);
  return Array.from({ length: Math.min(count - from, fitting + 2 * MARGIN_ROWS) }, (_, at) => from + at);
}

/** A row that is far away goes to the middle, and one that is near moves as little as it can. */
export function scrollToRow(element: HTMLElement, at: number, rowHeight: number): void {
  const { scrollTop, clientHeight } = element;
  const top = at * rowHeight;
  const nearest = Math.min(top, Math.max(scrollTop, top + rowHeight - clientHeight));
  element.scrollTop = Math.abs(nearest - scrollTop) > 2 * rowHeight ? top - clientHeight / 2 : nearest;
}
