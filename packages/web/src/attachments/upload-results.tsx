import { RotateCw, X } from "lucide-preact";
import type { JSX } from "preact";
import { useNames } from "../history/use-names.ts";
import { translated } from "../i18n/messages.ts";
import { IconButton } from "../ui/button.tsx";
import { useWorkspace } from "../workspace/workspace.ts";
import { t } from "./texts.ts";
import { type Outcome, type Upload, uploadsOf } from "./uploads.ts";

function outcomeText(outcome: Outcome): string {
  if (outcome.state === "failed") return t("failed", { reason: translated(outcome.reason) });
  return outcome.state === "renamed" ? t("renamed", outcome) : t(outcome.state);
}

/** What became of each file. With `entity`, only of those that were meant for it. */
export function UploadResults({ entity }: { readonly entity?: string }): JSX.Element | null {
  const uploads = uploadsOf(useWorkspace());
  const nameOf = useNames();
  const shown = uploads.all.value.filter((upload) => entity === undefined || upload.entity === entity);
  if (shown.length === 0) return null;
  const target = (upload: Upload): string =>
    upload.entity === entity || upload.entity === undefined ? "" : ` → ${nameOf(upload.entity) || upload.entity}`;
  return (
    <ul class="upload-results" aria-label={t("results")} aria-live="polite">
      {shown.map((upload, at) => {
        const { file, outcome } = upload;
        const { name } = file;
        return (
          <li key={at} class="attachment-line" data-state={outcome.state}>
            <span>
              {name}
              {target(upload)}: {outcomeText(outcome)}
            </span>
            {outcome.state === "failed" && (
              <IconButton icon={RotateCw} label={t("retry", { name })} onClick={() => uploads.retry(upload)} />
            )}
            {outcome.state !== "sending" && (
              <IconButton
                icon={X}
                label={t(outcome.state === "waiting" ? "doNotSend" : "dismiss", { name })}
                onClick={() => uploads.dismiss(upload)}
              />
            )}
          </li>
        );
      })}
    </ul>
  );
}
