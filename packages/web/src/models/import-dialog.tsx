import type { JSX } from "preact";
import { useEffect, useId, useMemo, useState } from "preact/hooks";
import type { ImportedModel, ModelSummary } from "#protocol";
import { modelPath } from "../app/api.ts";
import { Button } from "../ui/button.tsx";
import { FormDialog, TextField } from "./form-dialog.tsx";
import { modelNameOf } from "./formats.ts";
import { ProgressBar } from "./progress-bar.tsx";
import { t } from "./texts.ts";
import { type Progress, upload } from "./upload.ts";

interface Props {
  readonly file: File;
  readonly models: readonly ModelSummary[];
  readonly onImported: (model: ImportedModel) => void;
  readonly onPushInstead: (model: string) => void;
  readonly onClose: () => void;
}

export function ImportDialog({ file, models, onImported, onPushInstead, onClose }: Props): JSX.Element {
  const [name, setName] = useState(modelNameOf(file.name));
  const [project, setProject] = useState("");
  const [source, setSource] = useState("");
  const [progress, setProgress] = useState<Progress>();
  const running = useMemo(() => new AbortController(), []);
  useEffect(() => () => running.abort(), [running]);
  const list = useId();
  const taken = models.find(({ model }) => model.normalize() === name.trim().normalize());
  // An address drops the names . and ..
  const isUnfit = /^\.{0,2}$/.test(name.trim()) || taken !== undefined;

  async function start(): Promise<void> {
    const query = { project: project.trim(), source: source.trim() };
    const options = { query, onProgress: setProgress, signal: running.signal };
    try {
      onImported(await upload<ImportedModel>("PUT", modelPath(name.trim()), file, options));
    } finally {
      setProgress(undefined);
    }
  }

  return (
    <FormDialog
      title={t("importTitle", { file: file.name })}
      action={t("import")}
      disabled={isUnfit}
      onSubmit={start}
      onClose={onClose}
    >
      <fieldset disabled={progress !== undefined}>
        <TextField label={t("modelName")} value={name} onInput={setName} />
        {taken && (
          <div class="form-row" role="status">
            {t("nameTaken")}
            {!taken.archived && <Button onClick={() => onPushInstead(taken.model)}>{t("pushInstead")}</Button>}
          </div>
        )}
        <TextField label={t("project")} list={list} value={project} onInput={setProject} />
        <datalist id={list}>
          {[...new Set(models.map((model) => model.project))].map((each) => each && <option key={each} value={each} />)}
        </datalist>
        <TextField label={t("source")} hint={t("sourceHint")} value={source} onInput={setSource} />
      </fieldset>
      {progress && <ProgressBar progress={progress} />}
    </FormDialog>
  );
}
