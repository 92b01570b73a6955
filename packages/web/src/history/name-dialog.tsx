import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { FormDialog, TextField } from "../ui/form-dialog.tsx";
import { useWorkspace } from "../workspace/workspace.ts";
import { t } from "./texts.ts";

export function NameDialog({ revision, onClose }: { revision: number; onClose: () => void }): JSX.Element {
  const { client } = useWorkspace();
  const [name, setName] = useState("");
  const save = (): Promise<void> => client.nameRevision(name.trim(), revision).then(onClose);
  return (
    <FormDialog
      title={t("nameTitle", { n: revision })}
      action={t("save")}
      disabled={!name.trim()}
      onSubmit={save}
      onClose={onClose}
    >
      <TextField label={t("nameLabel")} placeholder={t("nameExample")} value={name} onInput={setName} />
    </FormDialog>
  );
}
