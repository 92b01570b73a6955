import type { JSX } from "preact";
import { useEffect, useId, useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { type ImportedModel, type ModelSummary, ProblemError } from "#protocol";
import { modelPath } from "../app/api.ts";
import { translated } from "../i18n/messages.ts";
import { Button } from "../ui/button.tsx";
import { Choice, FormDialog, TextField } from "../ui/form-dialog.tsx";
import { messageOf } from "../ui/states.tsx";
import { toast } from "../ui/toast.tsx";
import { EncodingField } from "./encoding-field.tsx";
import { modelNameOf } from "./formats.ts";
import { ImportResult, importedText, notesOn } from "./import-result.tsx";
import { t as importTexts } from "./import-texts.ts";
import { ProgressBar } from "./progress-bar.tsx";
import { t } from "./texts.ts";
import { isSent, type Progress, upload } from "./upload.ts";

/** What was filled in, and holds for a push as well. */
export interface FileChoices {
  readonly source?: string;
  readonly encoding?: string;
}

interface Props {
  readonly file: File;
  /** The project to offer. */
  readonly into?: string;
  /** How many files come after this one. */
  readonly waiting: number;
  /** The user has asked for this file along with an earlier one, so it is sent without a question. */
  readonly startsAtOnce?: boolean;
  readonly models: readonly ModelSummary[];
  /** Also called after the dialog has closed, for an import that went on. */
  readonly onImported: (imported: ImportedModel, withTheRest: boolean) => void;
  readonly onPushInstead: (model: string, choices: FileChoices) => void;
  readonly onClose: () => void;
}

export function ImportDialog({
  file,
  into = "",
  waiting,
  startsAtOnce = false,
  models,
  onImported,
  onPushInstead,
  onClose,
}: Props): JSX.Element {
  const [name, setName] = useState(modelNameOf(file.name));
  const [project, setProject] = useState(into);
  const [source, setSource] = useState("");
  const [encoding, setEncoding] = useState("");
  // These two are undefined until a refusal of a package calls for them.
  const [prefix, setPrefix] = useState<string>();
  const [acceptErrors, setAcceptErrors] = useState<boolean>();
  const [imported, setImported] = useState<ImportedModel>();
  const [withTheRest, setWithTheRest] = useState(true);
  const fields = useRef<HTMLFieldSetElement>(null);
  const { progress, send, isClosed } = useImportUpload(file);
  const list = useId();
  const taken = models.find(({ model }) => model.normalize() === name.trim().normalize());
  // An address drops the names . and ..
  const isUnfit = /^\.{0,2}$/.test(name.trim()) || taken !== undefined;
  useEffect(() => {
    if (startsAtOnce && !isUnfit) fields.current?.form?.requestSubmit();
  }, []);

  async function start(): Promise<void> {
    const query = {
      project: project.trim(),
      source: source.trim(),
      encoding,
      prefix: prefix?.trimStart(),
      acceptErrors,
    };
    try {
      tell(await send(name.trim(), query));
    } catch (error) {
      const code = error instanceof ProblemError ? error.problem.code : undefined;
      if (code && isClosed()) toast(importTexts("failed", { file: file.name, cause: messageOf(error) }), "error");
      if (code === "invalid") setAcceptErrors(acceptErrors ?? false);
      if (code === "exists" && /zip$/i.test(file.name)) setPrefix(prefix ?? "");
      throw error;
    }
  }

  function tell(result: ImportedModel): void {
    const { findings = [] } = result;
    const notes = notesOn(result);
    onImported(result, withTheRest && !isClosed());
    if (findings.length > 0)
      toast(t("packageFindings", { n: findings.length, first: translated(findings[0].message) }), "error");
    if (notes.length > 0 && !isClosed()) setImported(result);
    else {
      toast(importedText(result), "success");
      if (notes.length > 0) toast(notes.join(" "));
      if (!isClosed()) onClose();
    }
  }

  if (imported) return <ImportResult imported={imported} onAgain={() => setImported(undefined)} onClose={onClose} />;
  const choices = { source: source.trim() || undefined, encoding: encoding || undefined };
  return (
    <FormDialog
      title={t("importTitle", { file: file.name })}
      action={t("import")}
      disabled={isUnfit}
      isPastCancel={isSent(progress)}
      onSubmit={start}
      onClose={onClose}
    >
      <fieldset ref={fields} disabled={progress !== undefined}>
        <TextField label={t("modelName")} value={name} onInput={setName} />
        {taken && (
          <div class="form-row" role="status">
            {t("nameTaken")}
            {!taken.archived && <Button onClick={() => onPushInstead(taken.model, choices)}>{t("pushInstead")}</Button>}
          </div>
        )}
        <TextField
          label={t("project")}
          hint={importTexts("projectHint")}
          list={list}
          value={project}
          onInput={setProject}
        />
        <datalist id={list}>
          {[...new Set(models.map((model) => model.project))].map((each) => each && <option key={each} value={each} />)}
        </datalist>
        <TextField label={t("source")} hint={t("sourceHint")} value={source} onInput={setSource} />
        <EncodingField value={encoding} onChange={setEncoding} />
        {prefix !== undefined && (
          <TextField
            label={importTexts("prefix")}
            hint={importTexts("prefixHint")}
            maxLength={128}
            value={prefix}
            onInput={setPrefix}
          />
        )}
        {acceptErrors !== undefined && (
          <Choice label={importTexts("acceptErrors")} checked={acceptErrors} onChange={setAcceptErrors} />
        )}
        {waiting > 0 && <Choice label={importTexts("withTheRest")} checked={withTheRest} onChange={setWithTheRest} />}
      </fieldset>
      {waiting > 0 && <p class="form-hint">{importTexts("waiting", { n: waiting })}</p>}
      {progress && <ProgressBar progress={progress} />}
    </FormDialog>
  );
}

interface ImportUpload {
  readonly progress: Progress | undefined;
  send(model: string, query: Record<string, string | boolean | undefined>): Promise<ImportedModel>;
  isClosed(): boolean;
}

/** Closing the dialog stops a file that is still on its way. One that has arrived is followed to its end. */
function useImportUpload(file: File): ImportUpload {
  const [progress, setProgress] = useState<Progress>();
  const now = useRef<{ progress?: Progress; isClosed?: boolean }>({}).current;
  const sending = useMemo(() => new AbortController(), []);
  useLayoutEffect(
    () => () => {
      now.isClosed = true;
      if (isSent(now.progress)) toast(importTexts("goesOn", { file: file.name }));
      else sending.abort();
    },
    [now, sending, file],
  );
  const onProgress = (next?: Progress): void => {
    now.progress = next;
    setProgress(next);
  };
  return {
    progress,
    send: (model, query) =>
      upload<ImportedModel>("PUT", modelPath(model), file, {
        kind: "import",
        query,
        onProgress,
        signal: sending.signal,
      }).finally(() => onProgress()),
    isClosed: () => now.isClosed === true,
  };
}
