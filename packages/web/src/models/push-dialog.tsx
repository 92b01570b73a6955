import type { JSX } from "preact";
import { useEffect, useMemo, useState } from "preact/hooks";
import type { PushedCommit, PushReport } from "#protocol";
import { go, modelRoute } from "../app/route.ts";
import { Changes, Conflicts, NewErrors, Tally } from "../history/changes.tsx";
import { PresentLengthUnit } from "../history/length-unit.tsx";
import type { NameOf } from "../history/value-text.ts";
import { translated } from "../i18n/messages.ts";
import { Button } from "../ui/button.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { Choice, FormDialog, Refusal, TextField } from "../ui/form-dialog.tsx";
import { messageOf } from "../ui/states.tsx";
import { toast } from "../ui/toast.tsx";
import { ProgressBar } from "./progress-bar.tsx";
import { ProposeFields } from "./propose-fields.tsx";
import { type Preview, Push, toSettle } from "./push.ts";
import { Remarks } from "./push-remarks.tsx";
import { baseText, TermsFields, useTypedTerms } from "./push-terms.tsx";
import { t as pushText } from "./push-texts.ts";
import { t } from "./texts.ts";
import { usePreviewNames } from "./use-preview-names.ts";
import "./push-dialog.css";

interface Props {
  readonly model: string;
  /** The branch that it is pushed to. */
  readonly branch?: string;
  readonly file: File;
  /** What was typed before the dialog opened. */
  readonly source?: string;
  readonly encoding?: string;
  /** Given where the model is open. */
  readonly nameInModel?: NameOf;
  readonly onClose: () => void;
}

const headlineOf = (outcome: PushedCommit | PushReport): string =>
  "revision" in outcome ? t("pushed", { n: outcome.revision }) : t("nothingDiffers");

export function PushDialog({
  model,
  branch,
  file,
  source = "",
  encoding = "",
  nameInModel,
  onClose,
}: Props): JSX.Element {
  const { push, closed } = useMemo(
    () => ({ push: new Push(model, file, branch), closed: new AbortController() }),
    [model, branch, file],
  );
  const typed = useTypedTerms(push, { source, encoding });
  useEffect(() => {
    push.rehearse({ source: source.trim() || undefined, encoding: encoding.trim() || undefined });
    return () => {
      closed.abort();
      push.cancel();
    };
  }, [push]);
  const [message, setMessage] = useState("");
  // Each consent is to what one preview asked, and lapses when that changes.
  const [errorsAcceptedFor, acceptErrorsFor] = useState<string>();
  const [deletionAllowedFor, allowDeletionFor] = useState<string>();
  const [isProposing, setProposing] = useState(false);
  const [isLanding, setLanding] = useState(false);
  const [landed, setLanded] = useState<PushedCommit | PushReport>();

  const preview = push.preview.value;
  const progress = push.progress.value;
  const readNames = usePreviewNames(model, nameInModel ? undefined : preview);
  const nameOf = nameInModel ?? readNames;
  const asked = preview && toSettle(preview);

  /** Undefined while there is something to settle, or nothing to push. */
  function consentTo(shown: Preview | undefined): { acceptErrors: boolean; allowMassDelete: boolean } | undefined {
    if (!shown) return undefined;
    const terms = push.terms.value;
    const acceptErrors = errorsAcceptedFor === toSettle(shown);
    const allowMassDelete = deletionAllowedFor === toSettle(shown);
    const isSettled =
      // A file without changes still becomes the base of its source's next.
      (shown.changes.length > 0 || shown.conflicts.length > 0 || shown.attachments || terms.source !== undefined) &&
      (shown.conflicts.length === 0 || terms.prefer !== undefined || terms.propose !== undefined) &&
      (shown.errors.length === 0 || acceptErrors) &&
      (!shown.massDelete || allowMassDelete);
    return isSettled ? { acceptErrors, allowMassDelete } : undefined;
  }

  async function land(): Promise<void> {
    setLanding(true);
    typed.take();
    const isAwaited = push.progress.value !== undefined;
    await push.previewed;
    const isOvertaken = isAwaited && push.overtaken.value;
    const consent = closed.signal.aborted || isOvertaken ? undefined : consentTo(push.preview.value);
    const outcome = consent && (await push.land({ ...consent, message: message.trim() }));
    setLanding(false);
    const proposal = push.terms.value.propose && outcome?.branch;
    if (proposal) return showProposal(proposal);
    if (outcome) toast(headlineOf(outcome), "success");
    if (closed.signal.aborted) tellAfterClose(outcome);
    else if (outcome?.unapplied || outcome?.skippedAttachments) setLanded(outcome);
    else if (outcome) onClose();
  }

  function showProposal(name: string): void {
    toast(pushText("proposed", { name }), "success");
    if (closed.signal.aborted) return;
    onClose();
    go(modelRoute(model, { review: name }));
  }

  function tellAfterClose(outcome: PushedCommit | PushReport | undefined): void {
    const [name] = outcome?.skippedAttachments ?? [];
    const first = translated(outcome?.unapplied?.[0].message) ?? (name && pushText("skipped", { name }));
    if (first) toast(pushText("someUnapplied", { file: file.name, first }), "error");
    if (outcome || push.isCancelled) return;
    const cause = push.failure.value === undefined ? t("overtaken") : messageOf(push.failure.value);
    toast(pushText("failed", { file: file.name, cause }), "error");
  }

  if (landed) {
    return (
      <Dialog
        wide
        title={headlineOf(landed)}
        actions={<Button onClick={onClose}>{pushText("done")}</Button>}
        onClose={onClose}
      >
        <div class="form-stack">
          <Remarks remarks={landed} nameOf={nameOf} />
        </div>
      </Dialog>
    );
  }
  // A click that follows typing is taken at once, and waits for the preview of what was typed.
  const mayPush = typed.isPending || (progress === undefined && consentTo(preview) !== undefined);
  return (
    <FormDialog
      wide
      title={
        isProposing
          ? pushText("proposeTitle", { file: file.name, model })
          : t("pushTitle", { file: file.name, model: branch ? `${model} (${branch})` : model })
      }
      action={isProposing ? pushText("propose") : t("push")}
      disabled={!mayPush || (isProposing && !typed.texts.propose.trim())}
      isPastCancel={push.isPastCancel}
      onSubmit={land}
      onClose={onClose}
    >
      <fieldset class="push-form" disabled={isLanding}>
        {branch === undefined && (
          <ProposeFields
            model={model}
            fileName={file.name}
            push={push}
            typed={typed}
            isProposing={isProposing}
            onChange={setProposing}
          />
        )}
        <TermsFields model={model} push={push} typed={typed} />
        {preview && push.overtaken.value && <Refusal error={t("overtaken")} />}
        {preview &&
          preview.conflicts.length > 0 &&
          (isProposing ? (
            <p class="form-question">{pushText("laterConflicts", { n: preview.conflicts.length })}</p>
          ) : (
            <ConflictQuestion push={push} preview={preview} nameOf={nameOf} />
          ))}
        {preview && <Settled preview={preview} nameOf={nameOf} />}
        {preview?.massDelete && (
          <section class="form-question" aria-label={t("massDelete")}>
            <h3>{t("massDelete")}</h3>
            <p>{translated(preview.massDelete.detail)}</p>
            <Choice
              label={t("allowMassDelete")}
              checked={deletionAllowedFor === asked}
              onChange={(on) => allowDeletionFor(on ? asked : undefined)}
            />
          </section>
        )}
        {preview && preview.errors.length > 0 && (
          <section class="form-question" aria-label={t("newErrors")}>
            <h3>
              {t("newErrors")} <span class="badge">{preview.errors.length}</span>
            </h3>
            <div class="form-scroll">
              <NewErrors findings={preview.errors} />
            </div>
            <Choice
              label={t("acceptErrors")}
              checked={errorsAcceptedFor === asked}
              onChange={(on) => acceptErrorsFor(on ? asked : undefined)}
            />
          </section>
        )}
        {preview && <Remarks remarks={preview} nameOf={nameOf} />}
        <PresentLengthUnit model={model}>{preview && <Outcome preview={preview} nameOf={nameOf} />}</PresentLengthUnit>
        {preview && <TextField label={t("message")} maxLength={4096} value={message} onInput={setMessage} />}
      </fieldset>
      {progress && <ProgressBar progress={progress} />}
      {push.failure.value !== undefined && (
        <div class="form-row">
          <Refusal error={push.failure.value} />
          <Button onClick={() => push.rehearse(push.terms.value)}>{t("previewAgain")}</Button>
        </div>
      )}
    </FormDialog>
  );
}

interface PreviewProps {
  readonly preview: Preview;
  readonly nameOf?: NameOf;
}

function ConflictQuestion({ push, preview, nameOf }: PreviewProps & { readonly push: Push }): JSX.Element {
  const terms = push.terms.value;
  const names = new Map(preview.conflicts.map(({ key, name }) => [key, name]));
  const winner = terms.prefer && (terms.prefer === "file" ? "yours" : "theirs");
  return (
    <section class="form-question" aria-label={t("conflicts")}>
      <h3>
        {t("conflicts")} <span class="badge">{preview.conflicts.length}</span>
      </h3>
      <div class="form-scroll">
        <Conflicts
          conflicts={preview.conflicts}
          yours={t("inFile")}
          winner={winner}
          nameOf={(key) => names.get(key) ?? nameOf?.(key)}
        />
      </div>
      <div class="form-row">
        {(["server", "file"] as const).map((prefer) => (
          <Choice
            key={prefer}
            name="prefer"
            label={t(prefer === "file" ? "preferFile" : "preferServer")}
            checked={terms.prefer === prefer}
            onChange={() => push.rehearse({ ...terms, prefer })}
          />
        ))}
      </div>
    </section>
  );
}

/** What needs no answer from the user: the conflicts that have an owner, and the elements that were recognised. */
function Settled({ preview: { settled = [], matches = [] }, nameOf }: PreviewProps): JSX.Element {
  const names = new Map(settled.map(({ key, name }) => [key, name]));
  const matched = matches.filter(({ doubt }) => doubt === undefined).length;
  return (
    <>
      {matched > 0 && <p>{pushText("matched", { n: matched })}</p>}
      {settled.length > 0 && (
        <details>
          <summary>
            {pushText("settled")} <span class="badge">{settled.length}</span>
          </summary>
          <div class="form-scroll">
            {(["model", "file"] as const).map((owner) => (
              <Conflicts
                key={owner}
                conflicts={settled.filter((each) => each.owner === owner)}
                yours={t("inFile")}
                winner={owner === "file" ? "yours" : "theirs"}
                nameOf={(key) => names.get(key) ?? nameOf?.(key)}
              />
            ))}
          </div>
        </details>
      )}
    </>
  );
}

function Outcome({ preview, nameOf }: PreviewProps): JSX.Element {
  const { changes, against, conflicts, attachments } = preview;
  return (
    <section class="form-field" aria-label={t("changes")}>
      <h3 class="form-row">
        {t("changes")} <Tally changes={changes} long />
      </h3>
      {against && (
        <p class="form-hint">{t("against", { base: baseText(against.base), reason: translated(against.reason) })}</p>
      )}
      {changes.length === 0 && !attachments && <p>{t(conflicts.length > 0 ? "onlyConflicts" : "nothingDiffers")}</p>}
      <div class="form-scroll">
        <Changes changes={changes} nameOf={nameOf} />
      </div>
    </section>
  );
}
