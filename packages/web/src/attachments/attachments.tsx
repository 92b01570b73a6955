import { Link, Paperclip } from "lucide-preact";
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Button } from "../ui/button.tsx";
import { pickFiles } from "../ui/file-drop.ts";
import { Empty, Failure, Spinner } from "../ui/states.tsx";
import { useLive } from "../workspace/use-live.ts";
import { useWorkspace } from "../workspace/workspace.ts";
import { AttachmentRow } from "./attachment-row.tsx";
import { t } from "./texts.ts";
import { UploadResults } from "./upload-results.tsx";
import { uploadsOf } from "./uploads.ts";
import "./attachments.css";

export function Attachments(): JSX.Element {
  const workspace = useWorkspace();
  const { client, canEdit, rights, selection } = workspace;
  const { value, failure, retry } = useLive(() => client.attachments(), [client]);
  const [isFiltered, setFiltered] = useState(false);
  const selected = new Set(selection.value);
  const shown = value?.filter(({ entities }) => !isFiltered || entities.some((key) => selected.has(key)));
  const pick = (entity?: string): void =>
    pickFiles((files) => uploadsOf(workspace).add(files, entity), { multiple: true });

  return (
    <div class="attachments" data-attach-to={isFiltered && selected.size === 1 ? selection.value[0] : ""}>
      <div class="attachments-bar">
        {canEdit && (
          <>
            <Button icon={Paperclip} disabled={rights.isLimited} onClick={() => pick()}>
              {t("attach")}
            </Button>
            <Button
              icon={Link}
              disabled={selected.size !== 1 || !rights.mayWrite(selection.value, "documents")}
              onClick={() => pick(selection.value[0])}
            >
              {t("attachTo")}
            </Button>
          </>
        )}
        <label>
          <input type="checkbox" checked={isFiltered} onChange={() => setFiltered(!isFiltered)} />
          {t("onlySelected")}
        </label>
      </div>
      <UploadResults />
      {failure !== undefined && <Failure error={failure} retry={retry} />}
      {!shown && !failure && <Spinner />}
      {shown?.length === 0 && <Empty>{t(isFiltered ? "noneSelected" : "none")}</Empty>}
      <ul class="attachments-list" aria-label={t("attachments")}>
        {shown?.map((attachment) => (
          <AttachmentRow key={attachment.name} attachment={attachment} />
        ))}
      </ul>
    </div>
  );
}
