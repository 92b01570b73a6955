import { Check, Undo2 } from "lucide-preact";
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Clash, ClashEvent } from "#protocol";
import { Time } from "../admin/parts.tsx";
import { useAction } from "../admin/requests.ts";
import { api } from "../app/api.ts";
import { projectViewRoute, route } from "../app/route.ts";
import { IssuesAbout } from "../inbox/issue-marks.tsx";
import { RaiseButton } from "../raising/raise-button.tsx";
import { Button } from "../ui/button.tsx";
import { FormDialog, Refusal, TextField } from "../ui/form-dialog.tsx";
import { elementName } from "./clash-row.tsx";
import { clashSubject } from "./clash-subject.ts";
import type { ProjectClashes } from "./project-clashes.ts";
import { t } from "./texts.ts";

const MAX_REASON = 4096;

export function eventText({ kind, user }: ClashEvent): string {
  if (user !== null) return t(`${kind}By`, { user });
  return t(kind === "found" ? "firstFound" : kind);
}

interface Props {
  readonly clash: Clash;
  readonly clashes: ProjectClashes;
  readonly canEdit: boolean;
  readonly onAccept: (clash: Clash) => void;
}

export function ClashDetail({ clash, clashes, canEdit, onAccept }: Props): JSX.Element {
  const { busy, error, run } = useAction(() => clashes.refresh());
  const reopen = (): Promise<void> => run(() => api("DELETE", `${clashes.clashPath(clash.id)}/acceptance`));
  return (
    <div class="clash-detail">
      <ol aria-label={t("history")}>
        {clash.history.map((event, at) => (
          <li key={at}>
            {eventText(event)}
            {event.reason && <q>{event.reason}</q>}
            <small>
              <Time at={event.time} />
              {event.model && event.revision && ` · ${t("inRevision", { model: event.model, n: event.revision })}`}
            </small>
          </li>
        ))}
      </ol>
      <IssuesAbout project={clashes.project} clash={clash.id} />
      <Refusal error={error} />
      <div class="form-row">
        {clash.status !== "ended" && (
          <RaiseButton onDraft={() => ({ subjects: [clashSubject(clash)], isInView: true })} />
        )}
        {canEdit && clash.status === "open" && (
          <Button icon={Check} onClick={() => onAccept(clash)}>
            {t("accept")}
          </Button>
        )}
        {canEdit && clash.status === "accepted" && (
          <Button icon={Undo2} disabled={busy} onClick={reopen}>
            {t("reopen")}
          </Button>
        )}
        {route.value.page === "model" && (
          <a href={`#${projectViewRoute(clashes.project, { clash: clash.id })}`}>{t("inProject")}</a>
        )}
      </div>
    </div>
  );
}

interface DialogProps extends Pick<Props, "clash" | "clashes"> {
  readonly onClose: () => void;
}

export function AcceptDialog({ clash, clashes, onClose }: DialogProps): JSX.Element {
  const [reason, setReason] = useState("");
  async function accept(): Promise<void> {
    await api("PUT", `${clashes.clashPath(clash.id)}/acceptance`, { body: { reason } });
    await clashes.refresh();
    clashes.choice.clear();
    onClose();
  }
  return (
    <FormDialog
      title={t("acceptTitle")}
      action={t("accept")}
      disabled={!reason.trim()}
      onSubmit={accept}
      onClose={onClose}
    >
      <p>
        {elementName(clash.a)} × {elementName(clash.b)}
      </p>
      <TextField label={t("reason")} hint={t("acceptHint")} maxLength={MAX_REASON} value={reason} onInput={setReason} />
    </FormDialog>
  );
}
