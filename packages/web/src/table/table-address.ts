import type { Signal } from "@preact/signals";
import { type Schedule, tableDefinition } from "#protocol";
import type { Shown } from "../app/address.ts";
import { api } from "../app/api.ts";
import { show, shown } from "../app/route.ts";
import { useInAddress } from "../app/use-address.ts";
import { messageOf } from "../ui/states.tsx";
import { toast } from "../ui/toast.tsx";
import { useWorkspace } from "../workspace/workspace.ts";
import { projectPath } from "./live-table.ts";
import { t } from "./schedule-texts.ts";
import { type Settings, settingsOf, settingsOfSchedule } from "./settings.ts";
import { TABLE_FIELDS } from "./table-fields.ts";

function fieldsOf({ schedule, where, columns, groupBy, sort, units, project, models, at }: Settings): Shown {
  return {
    schedule,
    table: where,
    column: columns,
    groupBy: groupBy.length > 0 ? groupBy : undefined,
    sort: sort.length > 0 ? sort : undefined,
    units: units === "model" ? undefined : units,
    project,
    only: models,
    asOf: at,
  };
}

/** A link may give a schedule's name alone, or a query alone, which keeps the columns. An empty `table` is the last one. */
export function useTableInAddress(settings: Signal<Settings>, isShown: boolean): void {
  const { model, project: own } = useWorkspace();
  async function openSchedule(name: string): Promise<void> {
    if (own === undefined) throw new Error(t("noProject"));
    const { schedules } = await api<{ schedules: Schedule[] }>("GET", `${projectPath(own)}/schedules`);
    const schedule = schedules.find((each) => each.name === name.normalize());
    if (!schedule) throw new Error(t("unknown", { name }));
    if (shown.peek().schedule === name) settings.value = settingsOfSchedule(schedule, own, model);
  }
  function apply({ schedule, table, column, groupBy, sort, units, project, only, asOf }: Shown): void {
    const keepLast = (): void => show(fieldsOf(settings.peek()));
    if (table === undefined && schedule !== undefined) {
      openSchedule(schedule).catch((error: unknown) => {
        toast(messageOf(error), "error");
        if (shown.peek().schedule === schedule) keepLast();
      });
    }
    if (table === undefined) return;
    const read = tableDefinition.safeParse({
      where: table,
      columns: column ?? settings.peek().columns,
      groupBy,
      sort,
      units,
    });
    if (table !== "" && !read.success) toast(t("badAddress"), "error");
    if (table === "" || !read.success) keepLast();
    else settings.value = { ...settingsOf(read.data), schedule, project, models: only && [...only], at: asOf };
  }
  useInAddress({ names: TABLE_FIELDS, read: () => fieldsOf(settings.value), apply }, isShown);
}
