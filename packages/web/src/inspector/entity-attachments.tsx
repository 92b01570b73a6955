import { Paperclip, Unlink } from "lucide-preact";
import type { JSX } from "preact";
import { type Attachment, attachmentsTouchedBy, type Commit, MAX_ATTACHMENTS } from "#protocol";
import { complain, saveAttachment, sizeText } from "../attachments/attachment-row.tsx";
import { t } from "../attachments/texts.ts";
import { UploadResults } from "../attachments/upload-results.tsx";
import { uploadsOf } from "../attachments/uploads.ts";
import { Button, IconButton } from "../ui/button.tsx";
import { pickFiles } from "../ui/file-drop.ts";
import { useWorkspace } from "../workspace/workspace.ts";
import { useFieldRights } from "./fields/field-rights.tsx";
import { Section } from "./fields/row.tsx";
import { useAnswer } from "./reading.ts";
import "../attachments/attachments.css";

/** A push or a revert can change a tie without touching the file. */
const outdates = (commit: Commit): boolean =>
  attachmentsTouchedBy(commit).length > 0 || commit.changes.some(({ type }) => type.includes("Document"));

/** The inspector's section. */
export function EntityAttachments({ entityKey, label }: { entityKey: string; label: string }): JSX.Element | null {
  const workspace = useWorkspace();
  const { model, client } = workspace;
  const { canEdit } = useFieldRights([entityKey])("documents");
  const path = `/attachments?entity=${encodeURIComponent(entityKey)}&limit=${MAX_ATTACHMENTS}`;
  const attachments = useAnswer<{ attachments: Attachment[] }>(path, outdates)?.attachments ?? [];
  if (attachments.length === 0 && !canEdit) return null;
  const pick = (): void => pickFiles((files) => uploadsOf(workspace).add(files, entityKey), { multiple: true });

  return (
    <Section title={t("attachments")}>
      <div class="entity-attachments" data-attach-to={entityKey}>
        <ul class="attachments-list" aria-label={t("attachmentsOf", { entity: label })}>
          {attachments.map(({ name, size }) => (
            <li key={name} class="attachment-line">
              <button
                type="button"
                class="attachment-tie"
                title={t("download", { name })}
                onClick={() => saveAttachment(model, name)}
              >
                {name}
              </button>
              <span class="muted">{sizeText(size)}</span>
              {canEdit && (
                <IconButton
                  icon={Unlink}
                  label={t("untie", { name, entity: label })}
                  onClick={() => client.removeAttachment(name, { entity: entityKey }).catch(complain)}
                />
              )}
            </li>
          ))}
        </ul>
        <UploadResults entity={entityKey} />
        {canEdit && (
          <Button icon={Paperclip} onClick={pick}>
            {t("attachHere")}
          </Button>
        )}
      </div>
    </Section>
  );
}
