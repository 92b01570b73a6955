import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { IssueSettings } from "#protocol";
import { api } from "../app/api.ts";
import { projectPath } from "../project/project-path.ts";
import { FormDialog } from "../ui/form-dialog.tsx";
import { TextArea, valuesIn } from "./fields.tsx";
import { t } from "./texts.ts";

const LISTS = [
  ["statuses", "status"],
  ["priorities", "priority"],
  ["types", "type"],
  ["stages", "stage"],
  ["labels", "labels"],
] as const;

interface Props {
  readonly project: string;
  readonly settings: IssueSettings;
  readonly onClose: () => void;
}

export function SettingsDialog({ project, settings, onClose }: Props): JSX.Element {
  const [texts, setTexts] = useState(() => LISTS.map(([list]) => settings[list].join("\n")));
  async function save(): Promise<void> {
    const body = Object.fromEntries(LISTS.map(([list], at) => [list, valuesIn(texts[at], /\n/)]));
    await api("PUT", projectPath(project, "issue-settings"), { body });
    onClose();
  }
  return (
    <FormDialog title={t("settings")} action={t("save")} onSubmit={save} onClose={onClose}>
      <p class="form-hint">{t("settingsHint")}</p>
      {LISTS.map(([list, field], at) => (
        <TextArea
          key={list}
          label={t(field)}
          value={texts[at]}
          onInput={(text) => setTexts((all) => all.with(at, text))}
        />
      ))}
    </FormDialog>
  );
}
