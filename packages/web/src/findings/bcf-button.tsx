import { Download } from "lucide-preact";
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Finding } from "#protocol";
import { download, modelPath } from "../app/api.ts";
import { Button } from "../ui/button.tsx";
import { messageOf } from "../ui/states.tsx";
import { toast } from "../ui/toast.tsx";
import type { Scope } from "./rule-group.tsx";
import { t } from "./texts.ts";

interface BcfButtonProps {
  readonly model: string;
  readonly severity?: Finding["severity"];
  readonly scope: Scope;
}

export function BcfButton({ model, severity, scope }: BcfButtonProps): JSX.Element {
  const [isBusy, setBusy] = useState(false);
  async function save(): Promise<void> {
    setBusy(true);
    await download(`${modelPath(model)}/findings/bcf`, { severity, ...scope }, `${model}.bcf`).catch((error: unknown) =>
      toast(messageOf(error), "error"),
    );
    setBusy(false);
  }
  return (
    <Button icon={Download} disabled={isBusy} onClick={save}>
      {t("saveBcf")}
    </Button>
  );
}
