import { ArrowDownUp, Download, Upload } from "lucide-preact";
import type { JSX } from "preact";
import { useRef, useState } from "preact/hooks";
import type { BcfImport } from "#protocol";
import { api, download } from "../app/api.ts";
import { translated } from "../i18n/messages.ts";
import { Dialog } from "../ui/dialog.tsx";
import { Menu } from "../ui/menu.tsx";
import { messageOf } from "../ui/states.tsx";
import { toast } from "../ui/toast.tsx";
import { t } from "./texts.ts";
import "./inbox.css";

const VERSIONS = ["2.1", "3.0"];

interface Outcome {
  readonly title: string;
  readonly message: string;
  readonly notes: readonly string[];
}

export function BcfButtons({ project }: { readonly project: string }): JSX.Element {
  const path = `/v1/projects/${encodeURIComponent(project)}/issues/bcf`;
  const picker = useRef<HTMLInputElement>(null);
  const [outcome, setOutcome] = useState<Outcome>();

  async function importFile(input: HTMLInputElement): Promise<void> {
    const body = input.files?.[0];
    if (!body) return;
    try {
      const { notes, ...counts } = await api<BcfImport>("POST", path, { body });
      const message = t("imported", counts);
      if (notes.length === 0) toast(message, "success");
      else setOutcome({ title: t("importedFile", { file: body.name }), message, notes });
    } catch (error) {
      setOutcome({ title: t("notImported", { file: body.name }), message: messageOf(error), notes: [] });
    } finally {
      // Otherwise choosing the same file again would be no change.
      input.value = "";
    }
  }

  const items = [
    { label: t("importBcf"), icon: Upload, onSelect: () => picker.current?.click() },
    ...VERSIONS.map((version) => ({
      label: t("exportBcf", { version }),
      icon: Download,
      onSelect: () => download(path, { version }, `${project}.bcf`).catch((error) => toast(messageOf(error), "error")),
    })),
  ];
  return (
    <>
      <Menu label={t("bcf")} icon={ArrowDownUp} items={items} iconOnly />
      <input
        ref={picker}
        type="file"
        accept=".bcf,.bcfzip,.zip"
        aria-label={t("bcfFile")}
        hidden
        onChange={(event) => importFile(event.currentTarget)}
      />
      {outcome && (
        <Dialog title={outcome.title} onClose={() => setOutcome(undefined)}>
          <p>{outcome.message}</p>
          <ul class="bcf-notes">
            {outcome.notes.map((note) => (
              <li key={note}>{translated(note)}</li>
            ))}
          </ul>
        </Dialog>
      )}
    </>
  );
}
