import type { JSX } from "preact";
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

/** A button, since the fragment of the address is the route. */
export function SkipLink(): JSX.Element {
  return (
    <Button variant="primary" class="skip-link" onClick={skip}>
      {t("skip")}
    </Button>
  );
}
