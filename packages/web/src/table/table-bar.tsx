import { BookMarked, ChevronsDown, Download, RefreshCw, SlidersHorizontal } from "lucide-preact";
import type { JSX } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import { ProblemError, tableFormat } from "#protocol";
import { api, download, modelPath } from "../app/api.ts";
import { QueryInput } from "../query/query-input.tsx";
import type { Draft } from "../raising/draft.ts";
import { RaiseButton } from "../raising/raise-button.tsx";
import { Button, IconButton } from "../ui/button.tsx";
import { Menu } from "../ui/menu.tsx";
import { messageOf } from "../ui/states.tsx";
import { toast } from "../ui/toast.tsx";
import { useWorkspace } from "../workspace/workspace.ts";
import { tablesPath } from "./live-table.ts";
import { t as scheduleText } from "./schedule-texts.ts";
import { SchedulesDialog } from "./schedules-dialog.tsx";
import { definitionOf, type Settings, withColumnAt } from "./settings.ts";
import { SheetButton } from "./sheet-button.tsx";
import { SourceDialog } from "./source-dialog.tsx";
import { t } from "./texts.ts";

interface TableBarProps {
  readonly settings: Settings;
  /** Those of the table that is shown, which the fields follow. */
  readonly shown?: Settings;
  /** Why the last that were asked for could not be read. */
  readonly failure: unknown;
  readonly onChange: (settings: Settings) => void;
  readonly onReadAgain: () => void;
  readonly onFillDown?: () => void;
  readonly onDraft?: () => Draft;
}

const tell = (error: unknown): void => toast(messageOf(error), "error");

export function TableBar(props: TableBarProps): JSX.Element {
  const { settings, shown, failure, onChange, onReadAgain, onFillDown, onDraft } = props;
  const { model, canEdit } = useWorkspace();
  const [where, setWhere] = useState(settings.where);
  const [column, setColumn] = useState("");
  const [dialog, setDialog] = useState<{ readonly kind: "source" | "schedules"; readonly project?: string }>();
  const problem = failure instanceof ProblemError ? failure.problem : undefined;
  const mistaken = problem?.mistake && { mistake: problem.mistake, reason: problem.detail };
  useLayoutEffect(() => setWhere((typed) => shown?.where ?? typed), [shown?.where]);
  useLayoutEffect(() => {
    if (shown?.columns.includes(column.trim())) setColumn("");
  }, [shown?.columns]);

  function addColumn(text: string): void {
    if (text.trim() !== "") onChange(withColumnAt(settings, text.trim(), settings.columns.length));
  }

  async function show(kind: "source" | "schedules"): Promise<void> {
    const { project } = await api<{ project: string | null }>("GET", modelPath(model));
    if (kind === "schedules" && project === null) toast(scheduleText("noProject"));
    else setDialog({ kind, project: project ?? undefined });
  }

  const downloads = tableFormat.exclude(["json"]).options.map((format) => ({
    label: t(format),
    onSelect(): void {
      const { at, models, schedule, project } = settings;
      const name = `${schedule ?? project ?? model}.${format}`;
      download(tablesPath(model, settings), { format }, name, { ...definitionOf(settings), at, models }).catch(tell);
    },
  }));
  const source = [
    settings.models?.join(", ") ?? settings.project,
    settings.at && t("pastRevision", { at: settings.at }),
  ]
    .filter(Boolean)
    .join(" · ");
  const shared = { settings, onChange, onClose: () => setDialog(undefined) };
  return (
    <div class="table-bar">
      <div class="table-query">
        <QueryInput
          kind="query"
          label={t("query")}
          value={where}
          onChange={setWhere}
          onSubmit={(text) => text.trim() !== "" && onChange({ ...settings, where: text })}
          {...mistaken}
        />
      </div>
      <div class="table-column">
        <QueryInput
          kind="column"
          label={t("addColumn")}
          where={settings.where}
          value={column}
          onChange={setColumn}
          onSubmit={addColumn}
          {...mistaken}
        />
      </div>
      <div class="table-tools">
        <Button
          variant="quiet"
          class={source ? "" : "icon-button"}
          icon={SlidersHorizontal}
          title={t("options")}
          aria-label={`${t("options")} ${source}`}
          onClick={() => show("source").catch(tell)}
        >
          {source}
        </Button>
        {settings.project !== undefined && <IconButton icon={RefreshCw} label={t("readAgain")} onClick={onReadAgain} />}
        {canEdit && (
          <IconButton icon={ChevronsDown} label={t("fillDown")} disabled={!onFillDown} onClick={onFillDown} />
        )}
        {onDraft && <RaiseButton iconOnly label="fromRows" onDraft={onDraft} />}
        <Button variant="quiet" icon={BookMarked} onClick={() => show("schedules").catch(tell)}>
          {scheduleText("schedules")}
        </Button>
        <Menu label={t("download")} icon={Download} items={downloads} />
        {canEdit && <SheetButton />}
      </div>
      {dialog?.kind === "source" && <SourceDialog project={dialog.project} {...shared} />}
      {dialog?.kind === "schedules" && dialog.project && <SchedulesDialog project={dialog.project} {...shared} />}
    </div>
  );
}
