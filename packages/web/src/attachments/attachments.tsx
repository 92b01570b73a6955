import { Link, Paperclip } from "lucide-preact";
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { ProblemError } from "#protocol";
import { modelPath, request } from "../app/api.ts";
import { useLive } from "../findings/use-live.ts";
import { pickFiles } from "../models/file-drop.ts";
import { Button } from "../ui/button.tsx";
import { confirm } from "../ui/dialog.tsx";
import { Empty, Failure, messageOf, Spinner } from "../ui/states.tsx";
import { toast } from "../ui/toast.tsx";
import { useWorkspace } from "../workspace/workspace.ts";
import { AttachmentRow } from "./attachment-row.tsx";
import { t } from "./texts.ts";
import "./attachments.css";

/** Not through the SDK, so that the browser streams a large file from its disk. */
async function send(model: string, file: File, entity: string | undefined, replace = false): Promise<void> {
  const { name } = file;
  const path = `${modelPath(model)}/attachments/${encodeURIComponent(name)}`;
  try {
    const { status } = await request("PUT", path, { query: { entity, replace }, body: file });
    if (status === 204) toast(t("known", { name }));
  } catch (error) {
    const isTaken = !replace && error instanceof ProblemError && error.problem.code === "exists";
    if (!isTaken) return toast(`${name}: ${messageOf(error)}`, "error");
    const question = { title: t("replace", { name }), message: t("replaceNote"), action: t("replaceAction") };
    if (await confirm(question)) await send(model, file, entity, true);
  }
}

export function Attachments(): JSX.Element {
  const { model, client, canEdit, selection } = useWorkspace();
  const { value, failure, retry } = useLive(() => client.attachments(), [client]);
  const [sending, setSending] = useState<string>();
  const [isFiltered, setFiltered] = useState(false);
  const selected = new Set(selection.value);
  const shown = value?.filter(({ entities }) => !isFiltered || entities.some((key) => selected.has(key)));

  async function sendAll(files: readonly File[], entity?: string): Promise<void> {
    for (const file of files) {
      setSending(file.name);
      await send(model, file, entity);
    }
    setSending(undefined);
  }
  const pick = (entity?: string): void => pickFiles((files) => sendAll(files, entity), { multiple: true, accept: "" });
  const isBusy = sending !== undefined;

  return (
    <div class="attachments">
      <div class="attachments-bar">
        {canEdit && (
          <>
            <Button icon={Paperclip} disabled={isBusy} onClick={() => pick()}>
              {t("attach")}
            </Button>
            <Button icon={Link} disabled={isBusy || selected.size !== 1} onClick={() => pick(selection.value[0])}>
              {t("attachTo")}
            </Button>
          </>
        )}
        <label>
          <input type="checkbox" checked={isFiltered} onChange={() => setFiltered(!isFiltered)} />
          {t("onlySelected")}
        </label>
      </div>
      {isBusy && <Spinner label={t("sending", { name: sending })} />}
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
