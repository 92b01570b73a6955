import type { JSX } from "preact";
import type { PendingAction } from "#client";
import { Button } from "../ui/button.tsx";
import { useWorkspace } from "../workspace/workspace.ts";
import { actionText, givenIn, valueText } from "./action-text.ts";
import { outboxOf } from "./open-client.ts";
import { t } from "./texts.ts";

/** Cancel is offered only while it is sure to work. */
export function CancelAction({ action }: { action: PendingAction }): JSX.Element {
  const { client } = useWorkspace();
  if (!action.cancellable) return <span class="muted">{t("sent")}</span>;
  return <Button onClick={() => client.cancel(action.id)}>{t("cancel")}</Button>;
}

/** What has not landed yet, in the order in which it will. */
export function WaitingList(): JSX.Element {
  const { client, outline } = useWorkspace();
  const actions = outboxOf(client).actions.value;
  if (actions.length === 0) return <p class="returned-hint">{t("nothingWaits")}</p>;
  return (
    <ol class="returned-list">
      {actions.map((action) => {
        const given = action.kind === "edit" ? givenIn(action.ops.at(0)) : undefined;
        return (
          <li key={action.id} class="waiting-action">
            <div>
              <strong>{actionText(action, outline)}</strong>
              {given !== undefined && <p>{valueText(given, outline)}</p>}
            </div>
            <CancelAction action={action} />
          </li>
        );
      })}
    </ol>
  );
}
