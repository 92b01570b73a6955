import { Download, Trash2, Unlink } from "lucide-preact";
import type { JSX } from "preact";
import type { Attachment } from "#protocol";
import { download, modelPath } from "../app/api.ts";
import { useNames } from "../history/use-names.ts";
import { IconButton } from "../ui/button.tsx";
import { confirm } from "../ui/dialog.tsx";
import { messageOf } from "../ui/states.tsx";
import { toast } from "../ui/toast.tsx";
import { useWorkspace } from "../workspace/workspace.ts";
import { t } from "./texts.ts";

const TIES_SHOWN = 20;

export const sizeText = (bytes: number): string =>
  bytes < 1e6 ? `${Math.ceil(bytes / 1000)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;

export const complain = (error: unknown): void => toast(messageOf(error), "error");

export const saveAttachment = (model: string, name: string): Promise<void> =>
  download(`${modelPath(model)}/attachments/${encodeURIComponent(name)}`, {}, name).catch(complain);

export function AttachmentRow({ attachment }: { readonly attachment: Attachment }): JSX.Element {
  const { model, client, canEdit, rights, reveal } = useWorkspace();
  const nameOf = useNames();
  const { name, size, user, revision, entities } = attachment;
  const mayRemove = canEdit && (!rights.isLimited || (user === client.user && rights.mayWrite(entities, "documents")));
  async function remove(): Promise<void> {
    const question = { title: t("remove", { name }), message: t("removeNote"), action: t("removeAction") };
    if (await confirm({ ...question, danger: true })) await client.removeAttachment(name).catch(complain);
  }

  return (
    <li class="attachment">
      <div class="attachment-line">
        <strong>{name}</strong>
        <IconButton icon={Download} label={t("download", { name })} onClick={() => saveAttachment(model, name)} />
        {mayRemove && <IconButton icon={Trash2} label={t("remove", { name })} onClick={remove} />}
      </div>
      <span class="muted">
        {sizeText(size)} · {user} · {t("revision", { n: revision })}
      </span>
      {entities.slice(0, TIES_SHOWN).map((key) => (
        <div key={key} class="attachment-line">
          <button type="button" class="attachment-tie" onClick={() => reveal(key)}>
            {nameOf(key) || key}
          </button>
          {canEdit && rights.mayWrite([key], "documents") && (
            <IconButton
              icon={Unlink}
              label={t("untie", { name, entity: nameOf(key) || key })}
              onClick={() => client.removeAttachment(name, { entity: key }).catch(complain)}
            />
          )}
        </div>
      ))}
      {entities.length > TIES_SHOWN && <div class="muted">{t("more", { n: entities.length - TIES_SHOWN })}</div>}
    </li>
  );
}
