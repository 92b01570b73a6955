import { Check, Ellipsis, GitMerge, RefreshCw, X } from "lucide-preact";
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { api } from "../app/api.ts";
import { Button } from "../ui/button.tsx";
import { confirm } from "../ui/dialog.tsx";
import { Menu } from "../ui/menu.tsx";
import { messageOf } from "../ui/states.tsx";
import { toast } from "../ui/toast.tsx";
import { useWorkspace } from "../workspace/workspace.ts";
import { DecisionDialog, MergeDialog, UpdateDialog } from "./dialogs.tsx";
import { isAcceptable } from "./status.tsx";
import { t } from "./texts.ts";
import type { Reviewing } from "./use-review.ts";

export function Actions({ reviewing }: { readonly reviewing: Reviewing }): JSX.Element {
  const { review, path, refresh } = reviewing;
  const { client, canEdit } = useWorkspace();
  const [open, setOpen] = useState<"approve" | "reject" | "merge" | "update">();
  const dialog = { reviewing, onClose: () => setOpen(undefined) };
  const isAuthor = review.authors.includes(client.user);
  const mayDecide = client.role !== "viewer";
  async function close(): Promise<void> {
    const question = { title: t("closeTitle", { name: review.branch.name }), message: t("closeHint") };
    if (!(await confirm({ ...question, action: t("close"), danger: true }))) return;
    await api("DELETE", path).catch((error: unknown) => toast(messageOf(error), "error"));
    await refresh();
  }
  return (
    <div class="review-actions">
      {canEdit && review.revisions.main > review.revisions.base && (
        <Button icon={RefreshCw} onClick={() => setOpen("update")}>
          {t("update")}
        </Button>
      )}
      {mayDecide && (
        <>
          <Button
            icon={X}
            disabled={isAuthor}
            title={isAuthor ? t("ownWork") : undefined}
            onClick={() => setOpen("reject")}
          >
            {t("reject")}
          </Button>
          <Button
            icon={Check}
            disabled={isAuthor}
            title={isAuthor ? t("ownWork") : undefined}
            onClick={() => setOpen("approve")}
          >
            {t("approve")}
          </Button>
        </>
      )}
      {canEdit && (
        <>
          <Button
            variant="primary"
            icon={GitMerge}
            disabled={!review.refusals.every(isAcceptable)}
            onClick={() => setOpen("merge")}
          >
            {t("merge")}
          </Button>
          <Menu
            label={t("more")}
            icon={Ellipsis}
            iconOnly
            items={[{ label: t("close"), danger: true, onSelect: close }]}
          />
        </>
      )}
      {(open === "approve" || open === "reject") && <DecisionDialog decision={open} {...dialog} />}
      {open === "merge" && <MergeDialog {...dialog} />}
      {open === "update" && <UpdateDialog {...dialog} />}
    </div>
  );
}
