import type { JSX } from "preact";
import { useLayoutEffect } from "preact/hooks";
import { Button } from "./button.tsx";
import { t } from "./texts.ts";
import "./skip-link.css";

/** What follows the bars at the top of a page. */
const CONTENT = ".workspace, main";

function skip(): void {
  const content = [...document.querySelectorAll<HTMLElement>(CONTENT)].find((each) => each.checkVisibility());
  if (!content) return;
  // Only for this once, or a click on the background would take the focus.
  content.tabIndex = -1;
  content.addEventListener("blur", () => content.removeAttribute("tabindex"), { once: true });
  content.focus();
}

/** For a view that can end by itself. If the focus leaves the page with it, it goes to what is shown instead. */
export function useFocusHandover(): void {
  const handOver = (): void => {
    if (document.activeElement === document.body) skip();
  };
  useLayoutEffect(() => () => queueMicrotask(handOver), []);
}

/** A button, since the fragment of the address is the route. */
export function SkipLink(): JSX.Element {
  return (
    <Button variant="primary" class="skip-link" onClick={skip}>
      {t("skip")}
    </Button>
  );
}
