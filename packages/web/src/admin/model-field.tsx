import type { JSX } from "preact";
import type { ModelSummary } from "#protocol";
import { session } from "../app/session.ts";
import { Field } from "../ui/form-dialog.tsx";
import { t } from "./texts.ts";

interface ModelFieldProps {
  readonly models: readonly ModelSummary[];
  readonly whole: string;
  /** With it, the models' projects can be chosen too. It hears of every choice, with no project for the others. */
  readonly onProject?: (project?: string) => void;
}

/** The empty value stands for the whole server, and comes last as the widest choice. A bound token cannot make it. */
export function ModelField({ models, whole, onProject }: ModelFieldProps): JSX.Element {
  const isBound = session.value?.model !== undefined;
  const projects = onProject && !isBound ? [...new Set(models.flatMap(({ project }) => project ?? []))] : [];
  return (
    <Field label={t("model")}>
      {(id) => (
        <select
          id={id}
          name="model"
          onChange={(event) => onProject?.(event.currentTarget.selectedOptions[0].dataset.project)}
        >
          {models.map(({ model }) => (
            <option key={model} value={model}>
              {model}
            </option>
          ))}
          {projects.map((project) => (
            <option key={`project ${project}`} data-project={project}>
              {t("wholeProject", { project })}
            </option>
          ))}
          {!isBound && <option value="">{whole}</option>}
        </select>
      )}
    </Field>
  );
}
