import type { JSX } from "preact";
import { classLabel } from "../i18n/standard-names.ts";
import { Avatar } from "../ui/avatar.tsx";
import { useWorkspace } from "../workspace/workspace.ts";
import { t } from "./texts.ts";
import "./people.css";

const MOST_SHOWN = 6;

/** Who else is here. A click on someone goes to what they have selected. */
export function People(): JSX.Element {
  const { client, peers, outline, reveal } = useWorkspace();
  const others = [...new Set(peers.value.map(({ user }) => user))].filter((user) => user !== client.user).sort();
  const rest = others.slice(MOST_SHOWN);
  const selectedBy = (user: string): string | undefined =>
    peers.value.findLast((peer) => peer.user === user && peer.selection.length > 0)?.selection.at(-1);

  return (
    <ul class="people" aria-label={t("people")}>
      {others.slice(0, MOST_SHOWN).map((user) => {
        const node = outline.version.value > 0 ? outline.get(selectedBy(user) ?? "") : undefined;
        const label = node ? t("goTo", { user, name: node.name || classLabel(node.type) }) : user;
        return (
          <li key={user}>
            <button
              type="button"
              aria-label={label}
              title={label}
              aria-disabled={!node}
              onClick={() => node && reveal(node.key)}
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
