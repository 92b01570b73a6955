import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Branch } from "#protocol";
import { api, modelPath } from "../app/api.ts";
import { go, modelRoute } from "../app/route.ts";
import { withLocalZone } from "../history/local-time.ts";
import { FormDialog, TextField } from "../ui/form-dialog.tsx";
import { useWorkspace } from "../workspace/workspace.ts";
import { t } from "./texts.ts";

export function NewBranchDialog({ onClose }: { readonly onClose: () => void }): JSX.Element {
  const { model } = useWorkspace();
  const [name, setName] = useState("");
  const [description, setDescription] = useState("");
  const [from, setFrom] = useState("");
  async function create(): Promise<void> {
    const body = {
      name: name.trim(),
      description: description.trim() || undefined,
      from: withLocalZone(from.trim()) || undefined,
    };
    const made = await api<Branch>("POST", `${modelPath(model)}/branches`, { body });
    onClose();
    go(modelRoute(model, { branch: made.name }));
  }
  return (
    <FormDialog title={t("newBranch")} action={t("create")} disabled={!name.trim()} onSubmit={create} onClose={onClose}>
      <TextField label={t("name")} value={name} onInput={setName} />
      <TextField label={t("description")} maxLength={4096} value={description} onInput={setDescription} />
      <TextField label={t("from")} hint={t("fromHint")} value={from} onInput={setFrom} />
    </FormDialog>
  );
}
