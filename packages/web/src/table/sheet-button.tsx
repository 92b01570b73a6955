import { FileUp } from "lucide-preact";
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { IconButton } from "../ui/button.tsx";
import { pickFiles, useFileDrop } from "../ui/file-drop.ts";
import { toast } from "../ui/toast.tsx";
import { SheetDialog } from "./sheet-dialog.tsx";
import { t } from "./sheet-texts.ts";

const ENDINGS = [".xlsx", ".csv"];

/** Takes a sheet that is chosen here, or dropped on the table. */
export function SheetButton(): JSX.Element {
  const [file, setFile] = useState<File>();
  function take(files: File[]): void {
    if (files.length === 1 && ENDINGS.some((ending) => files[0].name.toLowerCase().endsWith(ending))) setFile(files[0]);
    else toast(t("oneSheet"), "error");
  }
  const hover = useFileDrop((files, _model, { takesSheet }) => takesSheet && take(files));
  return (
    <>
      <IconButton icon={FileUp} label={t("handBack")} onClick={() => pickFiles(take, { endings: ENDINGS })} />
      {hover?.takesSheet && (
        <div class="drop-frame">
          <span>{t("drop")}</span>
        </div>
      )}
      {file && <SheetDialog file={file} onClose={() => setFile(undefined)} />}
    </>
  );
}
