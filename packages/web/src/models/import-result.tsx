import type { JSX } from "preact";
import type { ImportedModel } from "#protocol";
import { translated } from "../i18n/messages.ts";
import { Button } from "../ui/button.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { t } from "./import-texts.ts";
import { t as modelTexts } from "./texts.ts";

/** What the user should know of an import, beyond that it worked. */
export function notesOn(imported: ImportedModel): string[] {
  const { attachments, encoding, textSample = "", fileSchema, schema, warnings = [] } = imported;
  // The fields tell only of a package's first model.
  if ((imported.package?.models.length ?? 1) > 1) return warnings.map(translated);
  return [
    ...(attachments ? [t("attached", { names: attachments.join(", ") })] : []),
    ...(fileSchema ? [t("nearestSchema", { fileSchema, schema })] : []),
    ...(encoding ? [t("readAs", { encoding, sample: textSample })] : []),
  ];
}

export function importedText({ model, package: received }: ImportedModel): string {
  return modelTexts("imported", { model: received?.models.map((each) => each.model).join(", ") ?? model });
}

interface Props {
  readonly imported: ImportedModel;
  readonly onAgain: () => void;
  readonly onClose: () => void;
}

export function ImportResult({ imported, onAgain, onClose }: Props): JSX.Element {
  const actions = (
    <>
      {imported.encoding && <Button onClick={onAgain}>{t("again")}</Button>}
      <Button variant="primary" onClick={onClose}>
        {t("done")}
      </Button>
    </>
  );
  return (
    <Dialog title={importedText(imported)} actions={actions} onClose={onClose}>
      <div class="form-stack">
        {notesOn(imported).map((note) => (
          <p key={note}>{note}</p>
        ))}
        {imported.encoding && <p class="form-hint">{t("garbled")}</p>}
      </div>
    </Dialog>
  );
}
