import type { JSX } from "preact";
import { useEffect, useId, useRef, useState } from "preact/hooks";
import { type Commit, type Conflict, EditError } from "#client";
import { translated } from "../i18n/messages.ts";
import { outboxOf } from "../offline/open-client.ts";
import { Button } from "../ui/button.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { Refusal, TextField } from "../ui/form-dialog.tsx";
import { messageOf } from "../ui/states.tsx";
import { toast } from "../ui/toast.tsx";
import { useWorkspace } from "../workspace/workspace.ts";
import { Changes, Conflicts, NewErrors } from "./changes.tsx";
import { OmittedChanges } from "./omitted-changes.tsx";
import { t as revertText } from "./revert-texts.ts";
import { readSummaries } from "./summaries.ts";
import { t } from "./texts.ts";
import { useNames } from "./use-names.ts";

interface Props {
  readonly commit: Commit;
  /** It stands for its whole run of typing. */
  readonly run?: boolean;
  readonly onClose: () => void;
}

export function RevertDialog({ commit, run, onClose }: Props): JSX.Element {
  const { client } = useWorkspace();
  const outbox = outboxOf(client);
  const nameOf = useNames();
  const form = useId();
  const [listed, setListed] = useState(commit);
  const [message, setMessage] = useState("");
  const [failure, setFailure] = useState<EditError>();
  const open = useRef(true);
  useEffect(
    () => () => {
      open.current = false;
    },
    [],
  );
  const conflicts = failure?.problem.conflicts;
  const errors = failure?.code === "invalid" ? failure.problem.findings : undefined;
  const n = commit.revision;
  // One that was asked for in an earlier dialog counts too, so that it is not asked for twice.
  const pending = outbox.actions.value.find(({ kind, revision }) => kind === "revert" && revision === n);

  async function revert(event: Event): Promise<void> {
    event.preventDefault();
    if (pending) return;
    setFailure(undefined);
    try {
      await client.revert(n, {
        message: message.trim() || undefined,
        acceptErrors: errors && true,
        run: run || undefined,
      });
      toast(t("reverted", { n }), "success");
      if (open.current) onClose();
    } catch (error) {
      if (!(error instanceof EditError)) throw error;
      if (error.code === "cancelled" || client.state === "closed") return;
      if (!open.current) return toast(revertText("failed", { n, reason: translated(error.message) }), "error");
      // This dialog shows the refusal, and closing it gives the revert up.
      outbox.settle(error.edit.id);
      setFailure(error);
    }
  }

  function cancel(): void {
    // If it was sent just now, the dialog stays to say so.
    if (!pending?.cancellable || client.cancel(pending.id)) onClose();
  }

  const actions = (
    <>
      <Button onClick={cancel}>{pending?.cancellable === false ? revertText("close") : t("cancel")}</Button>
      {pending?.cancellable && <Button onClick={onClose}>{revertText("leaveWaiting")}</Button>}
      {conflicts && <RevertFirst conflicts={conflicts} />}
      <Button type="submit" form={form} variant="primary" disabled={pending !== undefined}>
        {t(errors ? "revertAnyway" : "revert")}
      </Button>
    </>
  );
  return (
    <Dialog title={t("revertTitle", { n })} actions={actions} onClose={cancel}>
      <form id={form} class="form-stack" onSubmit={revert}>
        <p class="form-hint">{run ? revertText("runHint") : t("revertHint")}</p>
        <OmittedChanges commit={listed} onLoaded={setListed} />
        <div class="form-scroll">
          <Changes changes={listed.changes} nameOf={nameOf} />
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
        {pending && <p role="status">{revertText(pending.cancellable ? "waits" : "sent")}</p>}
      </form>
    </Dialog>
  );
}

/** Opens the dialog for the newest of the commits that stand in the way. */
export function RevertFirst({ conflicts }: { conflicts: readonly Conflict[] }): JSX.Element | null {
  const { client } = useWorkspace();
  const [commit, setCommit] = useState<Commit>();
  const n = conflicts.reduce((newest, { revision }) => Math.max(newest, revision), 0);
  if (n === 0) return null;
  const open = (): unknown =>
    readSummaries(client, { after: n - 1, limit: 1 }).then(
      ({ commits }) => setCommit(commits.at(0)),
      (error) => toast(messageOf(error), "error"),
    );
  return (
    <>
      <Button onClick={open}>{revertText("first", { n })}</Button>
      {commit && <RevertDialog commit={commit} onClose={() => setCommit(undefined)} />}
    </>
  );
}
