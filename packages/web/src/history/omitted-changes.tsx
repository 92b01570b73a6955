import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Commit } from "#protocol";
import { api, modelPath } from "../app/api.ts";
import { Button } from "../ui/button.tsx";
import { messageOf } from "../ui/states.tsx";
import { toast } from "../ui/toast.tsx";
import { useWorkspace } from "../workspace/workspace.ts";
import { countChanges } from "./summaries.ts";
import { t } from "./texts.ts";

interface Props {
  readonly commit: Commit;
  readonly onLoaded: (whole: Commit) => void;
}

/** Says that a commit is listed only in part, and offers the rest. */
export function OmittedChanges({ commit, onLoaded }: Props): JSX.Element | null {
  const { model } = useWorkspace();
  const [isBusy, setBusy] = useState(false);
  if (!commit.omittedChanges) return null;
  async function load(): Promise<void> {
    setBusy(true);
    await api<Commit>("GET", `${modelPath(model)}/commits/${commit.revision}`).then(onLoaded, (error: unknown) =>
      toast(messageOf(error), "error"),
    );
    setBusy(false);
  }
  return (
    <div class="omitted-changes">
      {t("someChanges", { shown: commit.changes.length, n: countChanges(commit) })}
      <Button disabled={isBusy} onClick={load}>
        {t("loadChanges")}
      </Button>
    </div>
  );
}
