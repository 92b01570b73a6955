import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { type Finding, MAX_WAIVER_REASON, WHOLE_MODEL } from "#protocol";
import { api, modelPath } from "../app/api.ts";
import { translated } from "../i18n/messages.ts";
import { Button } from "../ui/button.tsx";
import { FormDialog, TextField } from "../ui/form-dialog.tsx";
import { messageOf } from "../ui/states.tsx";
import { toast } from "../ui/toast.tsx";
import { useWorkspace } from "../workspace/workspace.ts";
import { t } from "./texts.ts";

interface WaiveProps {
  readonly rule: string;
  /** Without one, it is about all of the rule's findings. */
  readonly finding?: Finding;
  /** What it is about is waived already. */
  readonly isWaived: boolean;
}

/** Waives, or withdraws. Only a manager sees it, and only on the model itself. */
export function Waive({ rule, finding, isWaived }: WaiveProps): JSX.Element | null {
  const { model, branch, rights } = useWorkspace();
  const [isOpen, setOpen] = useState(false);
  const [reason, setReason] = useState("");
  if (!rights.isAdmin || branch !== undefined) return null;
  const path = `${modelPath(model)}/waivers`;
  const entity = finding && (finding.instance === null ? WHOLE_MODEL : `#${finding.instance}`);
  const close = (): void => setOpen(false);
  const withdraw = (): Promise<unknown> => api("DELETE", path, { query: { rule, entity, branch } });

  if (isWaived && finding) {
    return (
      <Button onClick={() => withdraw().catch((error) => toast(messageOf(error), "error"))}>{t("withdraw")}</Button>
    );
  }
  const label = t(isWaived ? "withdrawAll" : finding ? "waive" : "waiveAll");
  const waive = (): Promise<unknown> =>
    api("POST", path, { query: { branch }, body: { rule, entities: entity && [entity], reason } });
  return (
    <>
      <Button onClick={() => setOpen(true)}>{label}</Button>
      {isOpen && (
        <FormDialog
          title={label}
          action={label}
          disabled={!isWaived && reason.trim() === ""}
          onSubmit={() => (isWaived ? withdraw() : waive()).then(close)}
          onClose={close}
        >
          <p class="waive-subject">
            {translated(finding?.message) ?? t(isWaived ? "allWaiversOf" : "allFindingsOf", { rule })}
          </p>
          {!isWaived && (
            <TextField
              label={t("reason")}
              hint={t("reasonHint")}
              maxLength={MAX_WAIVER_REASON}
              value={reason}
              onInput={setReason}
            />
          )}
        </FormDialog>
      )}
    </>
  );
}
