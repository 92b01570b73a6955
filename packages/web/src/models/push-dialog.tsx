import type { JSX } from "preact";
import { useEffect, useMemo, useState } from "preact/hooks";
import { Changes, Conflicts, NewErrors, Tally } from "../history/changes.tsx";
import type { NameOf } from "../history/value-text.ts";
import { Button } from "../ui/button.tsx";
import { toast } from "../ui/toast.tsx";
import { Choice, FormDialog, Refusal, TextField } from "./form-dialog.tsx";
import { ProgressBar } from "./progress-bar.tsx";
import { type Preview, Push } from "./push.ts";
import { t } from "./texts.ts";

interface Props {
  readonly model: string;
  readonly file: File;
  readonly nameOf?: NameOf;
  readonly onClose: () => void;
}

export function PushDialog({ model, file, nameOf, onClose }: Props): JSX.Element {
  const push = useMemo(() => new Push(model, file), [model, file]);
  useEffect(() => {
    void push.rehearse({});
    return () => push.cancel();
  }, [push]);
  const [source, setSource] = useState("");
  const [message, setMessage] = useState("");
  // Each consent is to one preview, and lapses with it.
  const [errorsAcceptedIn, acceptErrorsIn] = useState<Preview>();
  const [deletionAllowedIn, allowDeletionIn] = useState<Preview>();
  const [isLanding, setLanding] = useState(false);

  const terms = push.terms.value;
  const preview = push.preview.value;
  const progress = push.progress.value;
  const acceptErrors = preview !== undefined && errorsAcceptedIn === preview;
  const allowMassDelete = preview !== undefined && deletionAllowedIn === preview;
  const isSettled =
    preview !== undefined &&
    // A file without changes still becomes the base of its source's next.
    (preview.changes.length > 0 || preview.conflicts.length > 0 || terms.source !== undefined) &&
    (preview.conflicts.length === 0 || terms.prefer !== undefined) &&
    (!preview.invalid || acceptErrors) &&
    (!preview.massDelete || allowMassDelete);

  function takeSource(): void {
    const named = source.trim() || undefined;
    if (named !== terms.source) void push.rehearse({ source: named });
  }

  async function land(): Promise<void> {
    setLanding(true);
    const outcome = await push.land({ acceptErrors, allowMassDelete, message: message.trim() });
    setLanding(false);
    if (!outcome) return;
    toast("revision" in outcome ? t("pushed", { n: outcome.revision }) : t("nothingDiffers"), "success");
    onClose();
  }

  return (
    <FormDialog
      wide
      title={t("pushTitle", { file: file.name, model })}
      action={t("push")}
      disabled={!isSettled || progress !== undefined}
      onSubmit={land}
      onClose={onClose}
    >
      <fieldset disabled={isLanding}>
        <TextField label={t("source")} hint={t("sourceHint")} value={source} onInput={setSource} onDone={takeSource} />
        {push.choices.value.length > 0 && <BaseQuestion push={push} />}
        {preview && push.overtaken.value && <Refusal error={t("overtaken")} />}
        {preview && preview.conflicts.length > 0 && <ConflictQuestion push={push} preview={preview} nameOf={nameOf} />}
        {preview?.massDelete && (
          <section class="form-question" aria-label={t("massDelete")}>
            <h3>{t("massDelete")}</h3>
            <p>{preview.massDelete.detail}</p>
            <Choice
              label={t("allowMassDelete")}
              checked={allowMassDelete}
              onChange={(on) => allowDeletionIn(on ? preview : undefined)}
            />
          </section>
        )}
        {preview?.invalid && (
          <section class="form-question" aria-label={t("newErrors")}>
            <h3>
              {t("newErrors")} <span class="badge">{preview.invalid.findings?.length}</span>
            </h3>
            <div class="form-scroll">
              <NewErrors findings={preview.invalid.findings ?? []} />
            </div>
            <Choice
              label={t("acceptErrors")}
              checked={acceptErrors}
              onChange={(on) => acceptErrorsIn(on ? preview : undefined)}
            />
          </section>
        )}
        {preview && <Outcome preview={preview} nameOf={nameOf} />}
        {preview && <TextField label={t("message")} maxLength={4096} value={message} onInput={setMessage} />}
      </fieldset>
      {progress && <ProgressBar progress={progress} />}
      {push.failure.value !== undefined && (
        <div class="form-row">
          <Refusal error={push.failure.value} />
          <Button onClick={() => push.rehearse(terms)}>{t("previewAgain")}</Button>
        </div>
      )}
    </FormDialog>
  );
}

const baseText = (base: string): string => (/^\d+$/.test(base) ? t("revision", { n: base }) : t("earlierFile"));

function BaseQuestion({ push }: { readonly push: Push }): JSX.Element {
  const [other, setOther] = useState("");
  const { source, base: chosen } = push.terms.value;
  function choose(base: string): void {
    if (base && base !== chosen) void push.rehearse({ source, base });
  }
  return (
    <section class="form-question">
      <fieldset class="form-options">
        <legend>{t("baseQuestion")}</legend>
        <p class="form-hint">{t("baseHint")}</p>
        {push.choices.value.map(({ base, reason }) => (
          <Choice
            key={base}
            name="base"
            label={baseText(base)}
            hint={reason}
            checked={base === chosen}
            onChange={() => {
              setOther("");
              choose(base);
            }}
          />
        ))}
      </fieldset>
      <TextField label={t("otherBase")} value={other} onInput={setOther} onDone={() => choose(other.trim())} />
    </section>
  );
}

interface PreviewProps {
  readonly preview: Preview;
  readonly nameOf?: NameOf;
}

function ConflictQuestion({ push, preview, nameOf }: PreviewProps & { readonly push: Push }): JSX.Element {
  const terms = push.terms.value;
  const winner = terms.prefer && (terms.prefer === "file" ? "yours" : "theirs");
  return (
    <section class="form-question" aria-label={t("conflicts")}>
      <h3>
        {t("conflicts")} <span class="badge">{preview.conflicts.length}</span>
      </h3>
      <div class="form-scroll">
        <Conflicts conflicts={preview.conflicts} yours={t("inFile")} winner={winner} nameOf={nameOf} />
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

function Outcome({ preview: { changes, against, conflicts }, nameOf }: PreviewProps): JSX.Element {
  return (
    <section class="form-field" aria-label={t("changes")}>
      <h3 class="form-row">
        {t("changes")} <Tally changes={changes} long />
      </h3>
      {against && <p class="form-hint">{t("against", { base: baseText(against.base), reason: against.reason })}</p>}
      {changes.length === 0 && <p>{t(conflicts.length > 0 ? "onlyConflicts" : "nothingDiffers")}</p>}
      <div class="form-scroll">
        <Changes changes={changes} nameOf={nameOf} />
      </div>
    </section>
  );
}
