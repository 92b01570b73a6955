import { Download } from "lucide-preact";
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { download, modelPath } from "../app/api.ts";
import { Menu } from "../ui/menu.tsx";
import { messageOf } from "../ui/states.tsx";
import { toast } from "../ui/toast.tsx";
import { FORMATS } from "./formats.ts";
import { t } from "./texts.ts";

export function ExportMenu({ model, iconOnly }: { readonly model: string; readonly iconOnly?: boolean }): JSX.Element {
  const [isBusy, setBusy] = useState(false);
  const items = FORMATS.map(({ format, extension }) => ({
    label: `${t(format)} (${extension})`,
    disabled: isBusy,
    async onSelect(): Promise<void> {
      setBusy(true);
      await download(`${modelPath(model)}/export`, { format }, model + extension).catch((error: unknown) =>
        toast(messageOf(error), "error"),
      );
      setBusy(false);
    },
  }));
  return (
    <Menu label={t(isBusy ? "exporting" : "export")} icon={Download} iconOnly={iconOnly && !isBusy} items={items} />
  );
}
