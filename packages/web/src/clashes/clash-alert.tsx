import { TriangleAlert, X } from "lucide-preact";
import type { JSX } from "preact";
import { session } from "../app/session.ts";
import { Button, IconButton } from "../ui/button.tsx";
import { elementName, measureOf } from "./clash-row.tsx";
import { useProjectClashes } from "./project-clashes.ts";
import { t } from "./texts.ts";

interface Props {
  readonly project: string;
  /** Brings the pane of clashes to the front. */
  readonly onShow: () => void;
}

/** Tells the user of the clashes that their commits cause, for as long as those are open. */
export function ClashAlert({ project, onShow }: Props): JSX.Element | null {
  const clashes = useProjectClashes(project);
  const caused = session.value ? clashes.causedBy(session.value.user) : [];
  const [first] = caused;
  if (!first) return null;
  function show(): void {
    clashes.reveal(first);
    clashes.dismiss(caused);
    onShow();
  }
  return (
    <div class="clash-alert" role="alert">
      <TriangleAlert size={20} aria-hidden="true" />
      <div>
        <strong>{t("caused", { n: caused.length })}</strong>
        <p>{elementName(first.a)}</p>
        <p>{elementName(first.b)}</p>
        <p>{measureOf(first)}</p>
      </div>
      <Button variant="primary" onClick={show}>
        {t("show")}
      </Button>
      <IconButton icon={X} label={t("dismiss")} onClick={() => clashes.dismiss(caused)} />
    </div>
  );
}
