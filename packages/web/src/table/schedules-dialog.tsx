import { Trash2 } from "lucide-preact";
import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { Schedule } from "#protocol";
import { api } from "../app/api.ts";
import { SERVER } from "../app/session.ts";
import { Button, IconButton } from "../ui/button.tsx";
import { confirm, Dialog } from "../ui/dialog.tsx";
import { Refusal, TextField } from "../ui/form-dialog.tsx";
import { Spinner } from "../ui/states.tsx";
import { useWorkspace } from "../workspace/workspace.ts";
import { projectPath } from "./live-table.ts";
import { t } from "./schedule-texts.ts";
import { definitionOf, type Settings, settingsOfSchedule } from "./settings.ts";

interface SchedulesProps {
  readonly project: string;
  readonly settings: Settings;
  readonly onChange: (settings: Settings) => void;
  readonly onClose: () => void;
}

export function SchedulesDialog({ project, settings, onChange, onClose }: SchedulesProps): JSX.Element {
  const { model, canEdit } = useWorkspace();
  const [schedules, setSchedules] = useState<Schedule[]>();
  const [failure, setFailure] = useState<unknown>();
  const [name, setName] = useState(settings.schedule ?? "");
  const listPath = `${projectPath(project)}/schedules`;
  const pathOf = (name: string): string => `${listPath}/${encodeURIComponent(name)}`;

  async function listAfter(change?: Promise<unknown>): Promise<void> {
    setFailure(undefined);
    try {
      await change;
      setSchedules((await api<{ schedules: Schedule[] }>("GET", listPath)).schedules);
    } catch (error) {
      setFailure(error);
    }
  }
  useEffect(() => void listAfter(), [project]);

  function save(event: Event): void {
    event.preventDefault();
    const body = { ...definitionOf(settings), models: settings.project === undefined ? [model] : settings.models };
    const schedule = name.trim();
    void listAfter(api("PUT", pathOf(schedule), { body }).then(() => onChange({ ...settings, schedule })));
  }

  function open(schedule: Schedule): void {
    onChange(settingsOfSchedule(schedule, project, model));
    onClose();
  }

  async function remove(name: string): Promise<void> {
    const question = { title: t("deleteQuestion", { name }), message: t("deleteEffect"), action: t("deleteAction") };
    if (await confirm({ ...question, danger: true })) await listAfter(api("DELETE", pathOf(name)));
  }

  return (
    <Dialog title={t("title", { project })} wide onClose={onClose}>
      <div class="form-stack">
        {canEdit && (
          <form class="schedule-form" onSubmit={save}>
            <TextField label={t("name")} value={name} onInput={setName} />
            <Button type="submit" variant="primary" disabled={!schedules || name.trim() === ""}>
              {t(schedules?.some((each) => each.name === name.trim()) ? "replace" : "save")}
            </Button>
          </form>
        )}
        <Refusal error={failure} />
        {!schedules && failure === undefined && <Spinner />}
        {schedules?.map((schedule) => (
          <section key={schedule.name} class="schedule" aria-label={schedule.name}>
            <header>
              <strong>{schedule.name}</strong>
              <span class="muted">{t("savedBy", { user: schedule.by })}</span>
              <Button onClick={() => open(schedule)}>{t("open")}</Button>
              {canEdit && (
                <IconButton
                  icon={Trash2}
                  label={t("delete", { name: schedule.name })}
                  onClick={() => remove(schedule.name)}
                />
              )}
            </header>
            <code>{schedule.where}</code>
            <input
              type="text"
              readOnly
              aria-label={t("address", { name: schedule.name })}
              value={`${SERVER}${pathOf(schedule.name)}/table?format=csv`}
              onFocus={({ currentTarget }) => currentTarget.select()}
            />
          </section>
        ))}
        {schedules && <p class="form-hint">{t(schedules.length > 0 ? "addressHint" : "none")}</p>}
      </div>
    </Dialog>
  );
}
