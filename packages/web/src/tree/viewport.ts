import type { RefObject } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";

const MARGIN_ROWS = 8;

/** How far below the start of what scrolls a list begins. */
export const offsetIn = (scroller: HTMLElement, list: HTMLElement | null | undefined): number =>
  list ? list.getBoundingClientRect().top - scroller.getBoundingClientRect().top + scroller.scrollTop : 0;

/** Which of a list's equally high rows are in or near a scrolling element's view. Give `list` if other things precede it. */
export function useRowsInView(
  scroller: RefObject<HTMLElement | null>,
  count: number,
  rowHeight: number,
  list?: RefObject<HTMLElement | null>,
): number[] {
  const [first, setFirst] = useState(0);
  const [fitting, setFitting] = useState(0);
  useLayoutEffect(() => {
    const element = scroller.current;
    if (!element) return;
    const measure = (): void => {
      setFirst(Math.floor((element.scrollTop - offsetIn(element, list?.current)) / rowHeight));
      setFitting(Math.ceil(element.clientHeight / rowHeight));
    };
    const observer = new ResizeObserver(measure);
    observer.observe(element);
    // The list moves when what precedes it grows or shrinks.
    if (list && element.firstElementChild) observer.observe(element.firstElementChild);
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
