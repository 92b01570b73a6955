import { Box, ChevronDown, GitBranch, GitPullRequest, List, Plus } from "lucide-preact";
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { type Branch, MAIN } from "#protocol";
import type { ModelView } from "../app/address.ts";
import { go, modelRoute } from "../app/route.ts";
import { Menu } from "../ui/menu.tsx";
import { messageOf } from "../ui/states.tsx";
import { useWorkspace } from "../workspace/workspace.ts";
import { NewBranchDialog } from "./new-branch-dialog.tsx";
import { listBranches } from "./requests.ts";
import { t } from "./texts.ts";
import "./branches.css";

/** The list of branches has the rest. */
const MOST_SHOWN = 10;

export function BranchSwitcher({ review }: { readonly review?: string }): JSX.Element {
  const { model, branch, canEdit } = useWorkspace();
  const [{ open = [], failure }, setListed] = useState<{ open?: Branch[]; failure?: string }>({});
  const name = review ?? branch ?? MAIN;
  const [isForking, setForking] = useState(false);
  const read = (): Promise<void> =>
    listBranches(model, "open").then(
      (open) => setListed({ open }),
      (error: unknown) => setListed({ failure: messageOf(error) }),
    );
  const show = (view: ModelView) => (): void => go(modelRoute(model, view));
  // The branches come last, so that their arrival moves nothing under the pointer.
  const items = [
    { label: t("allBranches"), icon: List, onSelect: show({ view: "branches" }) },
    ...(canEdit ? [{ label: t("newBranch"), icon: Plus, onSelect: () => setForking(true) }] : []),
    { label: MAIN, icon: Box, onSelect: show({}) },
    ...open.slice(0, MOST_SHOWN).map(({ name, source }) => ({
      label: name,
      icon: source === undefined ? GitBranch : GitPullRequest,
      onSelect: show(source === undefined ? { branch: name } : { review: name }),
    })),
  ];
  return (
    <>
      <div class="branch-switcher" onClickCapture={read}>
        <Menu
          label={t("switcher", { name })}
          icon={review === undefined ? GitBranch : GitPullRequest}
          items={items}
          heading={failure}
        >
          <span>{name}</span>
          <ChevronDown size={12} aria-hidden="true" />
        </Menu>
      </div>
      {isForking && <NewBranchDialog onClose={() => setForking(false)} />}
    </>
  );
}
