import { GitBranch, ShieldCheck } from "lucide-preact";
import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { modelRoute } from "../app/route.ts";
import { Button } from "../ui/button.tsx";
import { useWorkspace } from "../workspace/workspace.ts";
import { NewBranchDialog } from "./new-branch-dialog.tsx";
import { readPolicy } from "./requests.ts";
import { t } from "./texts.ts";

/** Under the top bar: where edits go, whenever that is not straight into the model. */
export function BranchBar(): JSX.Element | null {
  const { model, branch, canEdit, rights, connection } = useWorkspace();
  if (branch === undefined) return canEdit && !rights.writesDirectly ? <ReviewNeeded /> : null;
  return (
    <section class="branch-bar" aria-label={t("branch")}>
      <GitBranch size={14} aria-hidden="true" />
      <p>{t(connection.value === "closed" ? "leftBranch" : "onBranch", { name: branch })}</p>
      <a href={`#${modelRoute(model, { review: branch })}`}>{t("reviewAndMerge")}</a>
      <a href={`#${modelRoute(model)}`}>{t("backToMain")}</a>
    </section>
  );
}

function ReviewNeeded(): JSX.Element | null {
  const { model, client } = useWorkspace();
  const [isNeeded, setNeeded] = useState(false);
  const [isForking, setForking] = useState(false);
  useEffect(() => {
    // Without the hint, the server's refusal of an edit says the same.
    const read = (): Promise<void> =>
      readPolicy(model).then(
        ({ approvals = 0 }) => setNeeded(approvals > 0),
        () => undefined,
      );
    void read();
    return client.on("commit", ({ settings }) => settings && void read());
  }, [model, client]);
  if (!isNeeded) return null;
  return (
    <section class="branch-bar branch-bar-policy" aria-label={t("policy")}>
      <ShieldCheck size={14} aria-hidden="true" />
      <p>{t("reviewNeeded")}</p>
      <Button onClick={() => setForking(true)}>{t("newBranch")}</Button>
      {isForking && <NewBranchDialog onClose={() => setForking(false)} />}
    </section>
  );
}
