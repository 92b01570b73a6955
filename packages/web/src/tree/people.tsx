import type { JSX } from "preact";
import { classLabel } from "../i18n/standard-names.ts";
import { Avatar } from "../ui/avatar.tsx";
import type { Workspace } from "../workspace/workspace.ts";
import { t } from "./texts.ts";
import "./people.css";

const MOST_SHOWN = 6;

/** Who else is here. A click on someone goes to what they have selected. */
export function People({ workspaces }: { readonly workspaces: readonly Workspace[] }): JSX.Element {
  const present = workspaces.flatMap((workspace) =>
    workspace.peers.value.flatMap((peer) => (peer.user === workspace.client.user ? [] : { ...peer, workspace })),
  );
  const others = [...new Set(present.map(({ user }) => user))].sort();
  const rest = others.slice(MOST_SHOWN);

  return (
    <ul class="people" aria-label={t("people")}>
      {others.slice(0, MOST_SHOWN).map((user) => {
        const { workspace, selection } =
          present.findLast((peer) => peer.user === user && peer.selection.length > 0) ?? {};
        const node = workspace?.outline.version.value ? workspace.outline.get(selection?.at(-1) ?? "") : undefined;
        const label = node ? t("goTo", { user, name: node.name || classLabel(node.type) }) : user;
        return (
          <li key={user}>
            <button
              type="button"
              aria-label={label}
              title={label}
              aria-disabled={!node}
              onClick={() => node && workspace?.reveal(node.key)}
            >
              <Avatar user={user} />
            </button>
          </li>
        );
      })}
      {rest.length > 0 && (
        <li class="people-more" title={t("more", { users: rest.join(", ") })}>
          +{rest.length}
        </li>
      )}
    </ul>
  );
}
