import type { JSX } from "preact";
import { useRef, useState } from "preact/hooks";
import { Button } from "../ui/button.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { t } from "./texts.ts";

interface SecretDialogProps {
  readonly title: string;
  readonly secret: string;
  readonly onClose: () => void;
}

export function SecretDialog({ title, secret, onClose }: SecretDialogProps): JSX.Element {
  const field = useRef<HTMLInputElement>(null);
  const [outcome, setOutcome] = useState<"copied" | "copyByHand">();
  async function copy(): Promise<void> {
    field.current?.select();
    try {
      await navigator.clipboard.writeText(secret);
      setOutcome("copied");
    } catch {
      // A page on plain HTTP has no clipboard.
      setOutcome("copyByHand");
    }
  }
  return (
    <Dialog
      title={title}
      onClose={onClose}
      actions={
        <Button variant="primary" onClick={onClose}>
          {t("done")}
        </Button>
      }
    >
      <div class="form-stack">
        <p>{t("shownOnce")}</p>
        <div class="admin-secret">
          <input ref={field} readOnly aria-label={t("secret")} value={secret} onFocus={() => field.current?.select()} />
          <Button onClick={copy}>{t("copy")}</Button>
        </div>
        <span class="admin-hint" role="status">
          {outcome && t(outcome)}
        </span>
      </div>
    </Dialog>
  );
}
