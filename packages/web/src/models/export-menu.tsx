import { Download } from "lucide-preact";
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { download, modelPath } from "../app/api.ts";
import { Menu } from "../ui/menu.tsx";
import { messageOf } from "../ui/states.tsx";
import { toast } from "../ui/toast.tsx";
import { FORMATS } from "./formats.ts";
import { t } from "./texts.ts";

interface Props {
  readonly model: string;
  readonly branch?: string;
  readonly iconOnly?: boolean;
}

export function ExportMenu({ model, branch, iconOnly }: Props): JSX.Element {
  const [isBusy, setBusy] = useState(false);
  const items = FORMATS.map(({ format, extension }) => ({
    label: `${t(format)} (${extension})`,
    disabled: isBusy,
    async onSelect(): Promise<void> {
      setBusy(true);
      await download(
        `${modelPath(model)}/export`,
        { format, branch },
        (branch ? `${model}-${branch}` : model) + extension,
      ).catch((error: unknown) => toast(messageOf(error), "error"));
      setBusy(false);
    },
  }));
  return (
    <Menu label={t(isBusy ? "exporting" : "export")} icon={Download} iconOnly={iconOnly && !isBusy} items={items} />
  );
}
