import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { ModelOffset } from "#protocol";
import { api } from "../app/api.ts";
import { parse } from "../inspector/fields/values.ts";
import { projectPath } from "../project/project-path.ts";
import { FormDialog, TextField } from "../ui/form-dialog.tsx";
import { t } from "./texts.ts";

const FIELDS = ["offsetX", "offsetY", "offsetZ", "rotation"] as const;

interface Props {
  readonly project: string;
  readonly model: string;
  readonly offset?: ModelOffset;
  readonly onSaved: () => Promise<void>;
  readonly onClose: () => void;
}

function numberOf(text: string, at: number): number {
  const parsed = parse(text, { kind: "real" });
  if ("fault" in parsed) throw new Error(`${t(FIELDS[at])}: ${parsed.fault}`);
  return Number(parsed.value);
}

export function OffsetDialog({ project, model, offset, onSaved, onClose }: Props): JSX.Element {
  const [texts, setTexts] = useState(() =>
    [...(offset?.by ?? [0, 0, 0]), offset?.rotation].map((value) => (value ? String(value) : "")),
  );
  async function save(): Promise<void> {
    const [x, y, z, rotation] = texts.map(numberOf);
    const path = projectPath(project, "offsets", model);
    if (x || y || z || rotation) await api("PUT", path, { body: { by: [x, y, z], rotation } });
    else if (offset) await api("DELETE", path);
    await onSaved();
    onClose();
  }
  return (
    <FormDialog title={t("offsetOf", { model })} action={t("save")} onSubmit={save} onClose={onClose}>
      <p class="form-hint">{t("offsetHint")}</p>
      <div class="federated-offset">
        {FIELDS.map((field, at) => (
          <TextField
            key={field}
            label={t(field)}
            placeholder="0"
            value={texts[at]}
            onInput={(text) => setTexts((all) => all.with(at, text))}
          />
        ))}
      </div>
    </FormDialog>
  );
}
