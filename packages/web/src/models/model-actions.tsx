import { Upload, UserPlus } from "lucide-preact";
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { go, projectRoute } from "../app/route.ts";
import { NameTakenDialog } from "../attachments/name-taken-dialog.tsx";
import { t as attachmentText } from "../attachments/texts.ts";
import { uploadsOf } from "../attachments/uploads.ts";
import { Button } from "../ui/button.tsx";
import { type DropPlace, pickFiles, useFileDrop } from "../ui/file-drop.ts";
import { toast } from "../ui/toast.tsx";
import { showPanel } from "../workspace/panel-request.ts";
import { useWorkspace } from "../workspace/workspace.ts";
import { ExportMenu } from "./export-menu.tsx";
import { FILE_ENDINGS } from "./formats.ts";
import { InviteDialog } from "./invite-dialog.tsx";
import { PushDialog } from "./push-dialog.tsx";
import { t } from "./texts.ts";
import "./models.css";

const isModel = ({ name }: File): boolean => FILE_ENDINGS.some((ending) => name.toLowerCase().endsWith(ending));

export function ModelActions(): JSX.Element {
  const workspace = useWorkspace();
  const { model, branch, project, rights, canEdit, outline } = workspace;
  const [file, setFile] = useState<File>();
  const [isInviting, setInviting] = useState(false);
  const take = (files: File[]): void => (files.length > 1 ? toast(t("oneFile"), "error") : setFile(files[0]));
  const hover = useFileDrop(canEdit && !file ? drop : undefined);

  // A manager cannot make tokens, and invites people to the whole project.
  const invite = (): void => (rights.isMember && project ? go(projectRoute(project, "members")) : setInviting(true));

  function drop(files: File[], _model: string | undefined, { attachTo, inspected, takesSheet }: DropPlace): void {
    if (takesSheet) return;
    const models = attachTo === undefined ? files.filter(isModel) : [];
    const others = files.filter((each) => !models.includes(each));
    const entity = (attachTo ?? inspected) || undefined;
    if (models.length > 0) take(models);
    if (others.length === 0) return;
    uploadsOf(workspace).add(others, entity);
    // Each file's result must be in sight.
    if (attachTo === undefined) showPanel("attachments");
  }

  function dropText({ attachTo, inspected }: DropPlace): string {
    const key = attachTo ?? inspected;
    const entity = key ? outline.get(key)?.name || key : attachmentText("theModel");
    return attachmentText(attachTo === undefined ? "dropAnywhere" : "dropToAttachTo", { model, entity });
  }

  return (
    <>
      {canEdit && (
        <Button
          variant="quiet"
          icon={Upload}
          title={t("pushFile")}
          onClick={() => pickFiles(take, { endings: FILE_ENDINGS })}
        >
          {t("push")}
        </Button>
      )}
      <ExportMenu model={model} branch={branch} />
      {rights.isAdmin && (
        <Button variant="quiet" icon={UserPlus} onClick={invite}>
          {t("invite")}
        </Button>
      )}
      {hover && !hover.takesSheet && (
        <div class="drop-frame">
          <span>{dropText(hover)}</span>
        </div>
      )}
      {file && (
        <PushDialog
          model={model}
          branch={branch}
          file={file}
          nameInModel={(key) => outline.get(key)?.name}
          onClose={() => setFile(undefined)}
        />
      )}
      <NameTakenDialog />
      {isInviting && <InviteDialog model={model} onClose={() => setInviting(false)} />}
    </>
  );
}
