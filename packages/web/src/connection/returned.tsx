import type { JSX } from "preact";
import { RevertFirst } from "../history/revert-dialog.tsx";
import { reasonOf } from "../inspector/refusals/refusal-note.tsx";
import { actionText, givenIn, valueText } from "../offline/action-text.ts";
import { outboxOf } from "../offline/open-client.ts";
import { t } from "../offline/texts.ts";
import { deletionOf, type UnsavedEdit } from "../offline/unsaved-edit.ts";
import { wayOn } from "../offline/way-on.ts";
import { Button } from "../ui/button.tsx";
import { useWorkspace } from "../workspace/workspace.ts";

/** One unsaved edit, with the reason, the value that was typed, and the ways on. */
export function ReturnedEdit({ unsaved }: { unsaved: UnsavedEdit }): JSX.Element {
  const { client, outline, canEdit } = useWorkspace();
  const { ops, takesBack } = unsaved.edit;
  const action = {
    kind: takesBack?.kind ?? "edit",
    ops: takesBack?.about ?? ops,
    revision: takesBack?.revision,
  } as const;
  const conflict = unsaved.conflicts.find(({ path }) => path.length > 0);
  const yours = takesBack ? conflict?.yours : givenIn(ops.at(0));
  const way = canEdit ? wayOn(client, unsaved) : undefined;
  return (
    <li class="returned-edit">
      <strong>{actionText(action, outline, unsaved.name)}</strong>
      <p class="returned-reason">{reasonOf(unsaved)}</p>
      <dl>
        {yours !== undefined && (
          <>
            <dt>{t("yours")}</dt>
            <dd>{valueText(yours, outline)}</dd>
          </>
        )}
        {conflict && (
          <>
            <dt>{t("theirs", { user: conflict.user })}</dt>
            <dd>{valueText(conflict.theirs, outline)}</dd>
          </>
        )}
      </dl>
      <div class="returned-actions">
        <Button onClick={() => outboxOf(client).discard(unsaved)}>{t("discard")}</Button>
        {way?.kind === "retry" && (takesBack || deletionOf(unsaved)) && <RevertFirst conflicts={unsaved.conflicts} />}
        {way && <Button onClick={way.take}>{t(way.kind === "retry" ? "again" : way.kind)}</Button>}
      </div>
    </li>
  );
}
