import { Upload, UserPlus } from "lucide-preact";
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Button } from "../ui/button.tsx";
import { toast } from "../ui/toast.tsx";
import { useWorkspace } from "../workspace/workspace.ts";
import { ExportMenu } from "./export-menu.tsx";
import { pickFiles, useFileDrop } from "./file-drop.ts";
import { InviteDialog } from "./invite-dialog.tsx";
import { PushDialog } from "./push-dialog.tsx";
import { t } from "./texts.ts";
import "./models.css";

export function ModelActions(): JSX.Element {
  const { model, client, canEdit, outline } = useWorkspace();
  const [file, setFile] = useState<File>();
  const [isInviting, setInviting] = useState(false);
  const take = (files: File[]): void => (files.length > 1 ? toast(t("oneFile"), "error") : setFile(files[0]));
  const hover = useFileDrop(canEdit && !file ? take : undefined);

  return (
    <>
      {canEdit && (
        <Button variant="quiet" icon={Upload} title={t("pushFile")} onClick={() => pickFiles(take)}>
          {t("push")}
        </Button>
      )}
      <ExportMenu model={model} />
      {client.role === "admin" && (
        <Button variant="quiet" icon={UserPlus} onClick={() => setInviting(true)}>
          {t("invite")}
        </Button>
      )}
      {hover && (
        <div class="drop-frame">
          <span>{t("dropToPush", { model })}</span>
        </div>
      )}
      {file && (
        <PushDialog
          model={model}
          file={file}
          nameOf={(key) => outline.get(key)?.name}
          onClose={() => setFile(undefined)}
        />
      )}
      {isInviting && <InviteDialog model={model} onClose={() => setInviting(false)} />}
    </>
  );
}
