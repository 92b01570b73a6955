import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { type Commit, ProblemError } from "#protocol";
import { FormDialog, Refusal, TextField } from "../models/form-dialog.tsx";
import { toast } from "../ui/toast.tsx";
import { useWorkspace } from "../workspace/workspace.ts";
import { Changes, Conflicts, NewErrors } from "./changes.tsx";
import { t } from "./texts.ts";
import { useNames } from "./use-names.ts";

export function RevertDialog({ commit, onClose }: { commit: Commit; onClose: () => void }): JSX.Element {
  const { client } = useWorkspace();
  const nameOf = useNames();
  const [message, setMessage] = useState("");
  const [failure, setFailure] = useState<unknown>();
  const problem = failure instanceof ProblemError ? failure.problem : undefined;
  const conflicts = problem?.conflicts;
  const errors = problem?.code === "invalid" ? problem.findings : undefined;
  const n = commit.revision;

  async function revert(): Promise<void> {
    try {
      await client.revert(n, { message: message.trim() || undefined, acceptErrors: errors && true });
      toast(t("reverted", { n }), "success");
      onClose();
    } catch (error) {
      setFailure(error);
    }
  }

  return (
    <FormDialog
      title={t("revertTitle", { n })}
      action={t(errors ? "revertAnyway" : "revert")}
      onSubmit={revert}
      onClose={onClose}
    >
      <p class="form-hint">{t("revertHint")}</p>
      <div class="form-scroll">
        <Changes changes={commit.changes} nameOf={nameOf} />
      </div>
      {(conflicts || errors) && (
        <section class="form-question" role="alert">
          <h3>{t(conflicts ? "revertConflict" : "revertInvalid")}</h3>
          <div class="form-scroll">
            {conflicts && <Conflicts conflicts={conflicts} yours={t("afterRevert")} nameOf={nameOf} />}
            {errors && <NewErrors findings={errors} />}
          </div>
        </section>
      )}
      {!conflicts && !errors && <Refusal error={failure} />}
      <TextField label={t("reason")} value={message} onInput={setMessage} maxLength={4096} />
    </FormDialog>
  );
}
