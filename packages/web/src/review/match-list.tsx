import type { JSX } from "preact";
import type { IdentityMatch } from "#protocol";
import { useAction } from "../admin/requests.ts";
import { api } from "../app/api.ts";
import { LongList } from "../history/long-list.tsx";
import { translated } from "../i18n/messages.ts";
import { Button } from "../ui/button.tsx";
import { Refusal } from "../ui/form-dialog.tsx";
import { Empty } from "../ui/states.tsx";
import { useWorkspace } from "../workspace/workspace.ts";
import { ElementLink } from "./element-link.tsx";
import { t } from "./texts.ts";
import type { Reviewing } from "./use-review.ts";

export function MatchList({ reviewing: { review, path, refresh } }: { readonly reviewing: Reviewing }): JSX.Element {
  const { canEdit } = useWorkspace();
  const action = useAction(refresh);
  if (review.matches.length === 0) return <Empty>{t("noMatches")}</Empty>;
  const decide = ({ from, to }: IdentityMatch, same: boolean): Promise<void> =>
    action.run(() => api("POST", `${path}/matches`, { body: { matches: [{ from, to, same }] } }));
  const doubtfulFirst = review.matches.toSorted((a, b) => Number(!a.doubt) - Number(!b.doubt));
  return (
    <div class="review-list">
      <p class="muted">{t("matchesHint")}</p>
      <Refusal error={action.error} />
      <LongList items={doubtfulFirst}>
        {(match) => (
          <div class="review-card" data-doubtful={match.doubt !== undefined}>
            <ElementLink entity={match.to} name={match.name} type={match.type} />
            <div class="review-line">
              <p>
                {match.doubt === undefined ? t(`${match.by}Match`) : t("doubt", { reason: translated(match.doubt) })}
                <br />
                <code class="muted">
                  {match.from} → {match.to}
                </code>
              </p>
              {canEdit && match.doubt !== undefined && (
                <Button disabled={action.busy} onClick={() => decide(match, true)}>
                  {t("same")}
                </Button>
              )}
              {canEdit && (
                <Button disabled={action.busy} onClick={() => decide(match, false)}>
                  {t("notSame")}
                </Button>
              )}
            </div>
          </div>
        )}
      </LongList>
    </div>
  );
}
