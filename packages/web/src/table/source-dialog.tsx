import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Choice, FormDialog, TextField } from "../ui/form-dialog.tsx";
import type { Settings } from "./settings.ts";
import { t } from "./texts.ts";

interface SourceProps {
  /** The open model's. */
  readonly project?: string;
  readonly settings: Settings;
  readonly onChange: (settings: Settings) => void;
  readonly onClose: () => void;
}

/** Chooses the models, the revision and the units. A project's table is in SI, as its models may differ. */
export function SourceDialog({ project, settings, onChange, onClose }: SourceProps): JSX.Element {
  const [draft, setDraft] = useState(settings);
  const change = (changes: Partial<Settings>): void => setDraft((old) => ({ ...old, ...changes }));
  async function submit(): Promise<void> {
    onChange({ ...draft, at: draft.at?.trim() || undefined });
    onClose();
  }
  return (
    <FormDialog title={t("options")} action={t("apply")} onSubmit={submit} onClose={onClose}>
      {project !== undefined && (
        <fieldset class="form-options">
          <legend>{t("scope")}</legend>
          <Choice
            name="scope"
            label={t("thisModel")}
            checked={!draft.project}
            onChange={() => change({ project: undefined, models: undefined })}
          />
          {settings.models && (
            <Choice
              name="scope"
              label={settings.models.join(", ")}
              checked={!!draft.models}
              onChange={() => change({ project, models: settings.models, units: "si" })}
            />
          )}
          <Choice
            name="scope"
            label={t("wholeProject", { project })}
            checked={!!draft.project && !draft.models}
            onChange={() => change({ project, models: undefined, units: "si" })}
          />
        </fieldset>
      )}
      <TextField
        label={t("at")}
        hint={t("atHint")}
        placeholder={t("newest")}
        value={draft.at ?? ""}
        onInput={(at) => change({ at })}
      />
      <fieldset class="form-options" disabled={draft.project !== undefined}>
        <legend>{t("units")}</legend>
        <Choice
          name="units"
          label={t("modelUnits")}
          checked={draft.units === "model"}
          onChange={() => change({ units: "model" })}
        />
        <Choice
          name="units"
          label={t("siUnits")}
          checked={draft.units === "si"}
          onChange={() => change({ units: "si" })}
        />
      </fieldset>
    </FormDialog>
  );
}
