import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { type ApprovalRequest, type Commit, type Finding, ProblemError, type Side, side } from "#protocol";
import { api } from "../app/api.ts";
import { NewErrors, Tally } from "../history/changes.tsx";
import { Choice, FormDialog, TextField } from "../ui/form-dialog.tsx";
import { toast } from "../ui/toast.tsx";
import { isAcceptable } from "./status.tsx";
import { t } from "./texts.ts";
import type { Reviewing } from "./use-review.ts";

interface Props {
  readonly reviewing: Reviewing;
  readonly onClose: () => void;
}

export function DecisionDialog({
  decision,
  reviewing,
  onClose,
}: Props & Pick<ApprovalRequest, "decision">): JSX.Element {
  const { review, path, refresh } = reviewing;
  // The decision is on what was read, and not on a commit that comes while the comment is typed.
  const [revision] = useState(review.revisions.branch);
  const [comment, setComment] = useState("");
  async function send(): Promise<void> {
    await api("POST", `${path}/approvals`, { body: { decision, comment: comment.trim() || undefined, revision } });
    await refresh();
    onClose();
  }
  return (
    <FormDialog
      title={t(`${decision}Title`, { name: review.branch.name })}
      action={t(decision)}
      onSubmit={send}
      onClose={onClose}
    >
      <p>{t(`${decision}Hint`)}</p>
      <TextField label={t("comment")} maxLength={4096} value={comment} onInput={setComment} />
    </FormDialog>
  );
}

interface Consent {
  readonly isGiven: boolean;
  readonly question: JSX.Element | false;
}

/** The consent is to these errors, and lapses when they change. */
function useConsent(errors: readonly Finding[]): Consent {
  const [acceptedFor, acceptFor] = useState<string>();
  const asked = JSON.stringify(errors.map(({ rule, globalId }) => [rule, globalId]));
  const isGiven = acceptedFor === asked;
  const question = errors.length > 0 && (
    <section class="form-question">
      <div class="form-scroll">
        <NewErrors findings={errors} />
      </div>
      <Choice label={t("acceptErrors")} checked={isGiven} onChange={(on) => acceptFor(on ? asked : undefined)} />
    </section>
  );
  return { isGiven, question };
}

export function MergeDialog({ reviewing, onClose }: Props): JSX.Element {
  const { review, choices, path, isCurrent, refresh } = reviewing;
  const [revision] = useState(review.revisions.branch);
  const [message, setMessage] = useState("");
  const errors = review.findings.added.filter(({ severity }) => severity === "error");
  const consent = useConsent(review.refusals.filter(isAcceptable).flatMap(({ findings = errors }) => findings));
  const leftOut = choices.value.leaveOut.length;
  async function merge(): Promise<void> {
    const body = { ...choices.value, revision, acceptErrors: consent.isGiven, message: message.trim() || undefined };
    const commit = await api<Commit>("POST", `${path}/merge`, { body });
    toast(t("merged", { n: commit.revision }), "success");
    await refresh();
    onClose();
  }
  return (
    <FormDialog
      title={t("mergeTitle", { name: review.branch.name })}
      action={t("merge")}
      disabled={!isCurrent || (consent.question !== false && !consent.isGiven)}
      onSubmit={merge}
      onClose={onClose}
    >
      <p>{t("mergeHint")}</p>
      <Tally changes={review.changes} long />
      {leftOut > 0 && <p>{t("leftOutCount", { n: leftOut })}</p>}
      {review.lost.length > 0 && <p class="form-question">{t("lostPoint", { n: review.lost.length })}</p>}
      {consent.question}
      <TextField label={t("message")} maxLength={4096} value={message} onInput={setMessage} />
    </FormDialog>
  );
}

export function UpdateDialog({ reviewing, onClose }: Props): JSX.Element {
  const { review, choices, path, refresh } = reviewing;
  const [errors, setErrors] = useState<readonly Finding[]>([]);
  const [open, setOpen] = useState(0);
  const [take, setTake] = useState<Side>();
  const consent = useConsent(errors);
  async function update(): Promise<void> {
    const body = { resolutions: choices.value.resolutions, take, acceptErrors: consent.isGiven };
    try {
      const { revision } = await api<Partial<Commit>>("POST", `${path}/update`, { body });
      toast(t(revision === undefined ? "upToDate" : "updated"), "success");
    } catch (error) {
      if (error instanceof ProblemError && isAcceptable(error.problem)) setErrors(error.problem.findings ?? []);
      if (!(error instanceof ProblemError && error.problem.conflicts?.length && take === undefined)) throw error;
      return setOpen(error.problem.conflicts.length);
    }
    await refresh();
    onClose();
  }
  return (
    <FormDialog
      title={t("update")}
      action={t("update")}
      disabled={open > 0 && !take}
      onSubmit={update}
      onClose={onClose}
    >
      <p>{t("updateHint", { from: review.revisions.base, to: review.revisions.main })}</p>
      {open > 0 && (
        <section class="form-question">
          <p>{t("updateConflicts", { n: open })}</p>
          {side.options.map((each) => (
            <Choice
              key={each}
              name="take"
              label={t(`${each}ForAll`)}
              checked={take === each}
              onChange={() => setTake(each)}
            />
          ))}
        </section>
      )}
      {consent.question}
    </FormDialog>
  );
}
