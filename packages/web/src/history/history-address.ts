import { route } from "../app/route.ts";
import { useInAddress } from "../app/use-address.ts";
import { useWorkspace } from "../workspace/workspace.ts";
import { historyViewOf } from "./history-view.ts";
import { daySpan } from "./local-time.ts";

const dayIn = (text?: string): string | undefined =>
  text !== undefined && !Number.isNaN(daySpan(text).start.getTime()) ? text : undefined;

/** Only on a model's own page, since the address of a project's view does not say whose history is shown. */
export function useHistoryInAddress(compare: (from: string, to?: string) => Promise<void>): void {
  const workspace = useWorkspace();
  const { comparison } = workspace;
  const view = historyViewOf(workspace);
  const isOn = route.value.page === "model";
  useInAddress(
    {
      names: ["revision", "entity", "user", "firstDay", "lastDay"],
      read: () => ({ ...view.value, revision: view.value.revision?.toString() }),
      apply({ revision = "", entity, user, firstDay, lastDay }): void {
        const number = /^[1-9]\d{0,9}$/.test(revision) ? Number(revision) : undefined;
        view.value = { revision: number, entity, user, firstDay: dayIn(firstDay), lastDay: dayIn(lastDay) };
      },
    },
    isOn,
  );
  useInAddress(
    {
      names: ["from", "to"],
      read: () => ({ from: comparison.value?.from.toString(), to: comparison.value?.to.toString() }),
      apply({ from, to }): void {
        if (from === undefined) comparison.value = undefined;
        else void compare(from, to);
      },
    },
    isOn,
  );
}
