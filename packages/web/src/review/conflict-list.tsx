import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { type BranchConflict, type Side, side } from "#protocol";
import { LongList } from "../history/long-list.tsx";
import { t as historyText } from "../history/texts.ts";
import { pathText, valueText } from "../history/value-text.ts";
import { translated } from "../i18n/messages.ts";
import { Button } from "../ui/button.tsx";
import { Empty } from "../ui/states.tsx";
import { useWorkspace } from "../workspace/workspace.ts";
import { groupsOf } from "./change-rows.ts";
import { settle } from "./choices.ts";
import { ElementLink } from "./element-link.tsx";
import { t } from "./texts.ts";
import type { Reviewing } from "./use-review.ts";

interface Props {
  readonly reviewing: Reviewing;
}

const fieldOf = ({ path }: BranchConflict): string => (path.length === 0 ? t("deletedAndChanged") : pathText(path));

export function ConflictList({ reviewing }: Props): JSX.Element {
  const { conflicts, settled } = reviewing.review;
  const { resolutions } = reviewing.choices.value;
  const taken = useMemo(() => new Map(resolutions.map(({ conflict, take }) => [conflict, take])), [resolutions]);
  if (conflicts.length + settled.length === 0) return <Empty>{t("noConflicts")}</Empty>;
  const groups = groupsOf(conflicts, fieldOf);
  return (
    <div class="review-list">
      {conflicts.length > 0 && <p class="muted">{t("conflictsHint")}</p>}
      {groups.length > 1 && <GroupHead title={t("allConflicts")} conflicts={conflicts} reviewing={reviewing} />}
      <LongList items={groups}>
        {([field, group]) => (
          <section aria-label={field}>
            <GroupHead title={field} conflicts={group} reviewing={reviewing} />
            <LongList items={group}>
              {(conflict) => (
                <OneConflict conflict={conflict} take={taken.get(conflict.id) ?? conflict.take} reviewing={reviewing} />
              )}
            </LongList>
          </section>
        )}
      </LongList>
      {settled.length > 0 && (
        <section aria-label={t("settled")}>
          <h3 class="review-group">
            {t("settled")} <span class="badge">{settled.length}</span>
          </h3>
          <LongList items={settled}>
            {(conflict) => <OneConflict conflict={conflict} take={conflict.take} isFixed reviewing={reviewing} />}
          </LongList>
        </section>
      )}
    </div>
  );
}

function GroupHead({
  title,
  conflicts,
  reviewing,
}: Props & { readonly title: string; readonly conflicts: readonly BranchConflict[] }): JSX.Element {
  const { canEdit } = useWorkspace();
  return (
    <div class="review-group">
      <h3>
        {title} <span class="badge">{conflicts.length}</span>
      </h3>
      {canEdit &&
        conflicts.length > 1 &&
        side.options.map((take) => (
          <Button key={take} onClick={() => settle(reviewing.choices, conflicts, take)}>
            {t(`${take}ForAll`)}
          </Button>
        ))}
    </div>
  );
}

interface ConflictProps extends Props {
  readonly conflict: BranchConflict;
  readonly take?: Side;
  /** The policy has settled it. */
  readonly isFixed?: boolean;
}

function OneConflict({ conflict, take, isFixed, reviewing: { choices, nameOf } }: ConflictProps): JSX.Element {
  const { canEdit } = useWorkspace();
  const { id, key, type, name, path, theirs, yours, base, lost = [], user, revision, message } = conflict;
  const isWhole = path.length === 0;
  return (
    <div class="review-card">
      <ElementLink entity={key} name={name ?? nameOf(key)} type={type} />
      {isWhole && <p>{translated(message)}</p>}
      {isFixed && !isWhole && <p>{pathText(path)}</p>}
      {!isWhole && base !== undefined && base !== null && (
        <p class="form-hint">{t("was", { value: valueText(base, nameOf) })}</p>
      )}
      <LongList items={lost}>
        {({ path, after }) => (
          <p class="form-hint">
            {pathText(path)}: {valueText(after, nameOf)}
          </p>
        )}
      </LongList>
      <div class="review-sides">
        {side.options.map((each) => (
          <label key={each}>
            <input
              type="radio"
              name={id}
              checked={take === each}
              disabled={isFixed || !canEdit}
              onChange={() => settle(choices, [conflict], each)}
            />
            <span>
              <small>
                {t(`${each}Side`)}
                {each === "main" && user && ` · ${historyText("changedBy", { user, n: revision })}`}
              </small>
              {!isWhole && valueText(each === "main" ? theirs : yours, nameOf)}
            </span>
          </label>
        ))}
      </div>
    </div>
  );
}
