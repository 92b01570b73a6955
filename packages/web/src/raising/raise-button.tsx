import { MessageSquarePlus } from "lucide-preact";
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Button, IconButton } from "../ui/button.tsx";
import { messageOf } from "../ui/states.tsx";
import { toast } from "../ui/toast.tsx";
import { canRaise, type Draft, draft } from "./draft.ts";
import { t } from "./texts.ts";

interface Props {
  readonly label?: Parameters<typeof t>[0];
  readonly iconOnly?: boolean;
  readonly onDraft: () => Draft | Promise<Draft>;
}

/** Opens the dialog for a new issue. Where there is no project to hold one, there is no button. */
export function RaiseButton({ label = "raise", iconOnly, onDraft }: Props): JSX.Element | null {
  const [isBusy, setBusy] = useState(false);
  if (!canRaise.value) return null;
  async function open(): Promise<void> {
    if (isBusy) return;
    setBusy(true);
    try {
      draft.value = await onDraft();
    } catch (error) {
      toast(messageOf(error), "error");
    }
    setBusy(false);
  }
  const shared = { icon: MessageSquarePlus, "aria-busy": isBusy, onClick: open };
  return iconOnly ? <IconButton label={t(label)} {...shared} /> : <Button {...shared}>{t(label)}</Button>;
}
