import type { JSX } from "preact";
import type { Finding } from "#protocol";
import { Time } from "../admin/parts.tsx";
import { t as branchText } from "../branches/texts.ts";
import { LongList } from "../history/long-list.tsx";
import { pathText, valueText } from "../history/value-text.ts";
import { translated } from "../i18n/messages.ts";
import { Button } from "../ui/button.tsx";
import { Empty } from "../ui/states.tsx";
import { useWorkspace } from "../workspace/workspace.ts";
import { groupsOf } from "./change-rows.ts";
import { putBack } from "./choices.ts";
import { ElementLink } from "./element-link.tsx";
import { t } from "./texts.ts";
import type { Reviewing } from "./use-review.ts";

interface Props {
  readonly reviewing: Reviewing;
}

export function LostList({ reviewing: { review, nameOf } }: Props): JSX.Element {
  if (review.lost.length === 0) return <Empty>{t("nothingLost")}</Empty>;
  return (
    <div class="review-list">
      <p class="muted">{t("lostHint")}</p>
      <LongList items={groupsOf(review.lost, ({ key }) => key)}>
        {([key, values]) => (
          <div class="review-card">
            <ElementLink entity={key} name={values[0].name} type={values[0].type} />
            <LongList items={values}>
              {({ path, value, user, revision }) => (
                <p>
                  {pathText(path)}: <strong>{valueText(value, nameOf)}</strong>{" "}
                  <span class="muted">{t("enteredBy", { user, n: revision })}</span>
                </p>
              )}
            </LongList>
          </div>
        )}
      </LongList>
    </div>
  );
}

export function FindingList({ reviewing: { review, nameOf } }: Props): JSX.Element {
  const { reveal } = useWorkspace();
  const { findings } = review;
  if (findings.added.length + findings.fixed.length === 0) return <Empty>{t("noFindings")}</Empty>;
  const one = ({ severity, rule, message, globalId }: Finding): JSX.Element => (
    <div class="review-card">
      {globalId && (
        <button type="button" class="change-head" onClick={() => reveal(globalId)}>
          <span class="change-name">{nameOf(globalId) || globalId}</span>
        </button>
      )}
      <p>
        <span class="badge" data-severity={severity}>
          {t(severity)}
        </span>{" "}
        <span class="muted">{rule}</span> {translated(message)}
      </p>
    </div>
  );
  return (
    <div class="review-list">
      {(["added", "fixed"] as const)
        .filter((kind) => findings[kind].length > 0)
        .map((kind) => (
          <section key={kind} aria-label={t(`${kind}Findings`)}>
            <h3 class="review-group">
              {t(`${kind}Findings`)}{" "}
              <span class="badge">{findings[kind].length + (findings.omitted?.[kind] ?? 0)}</span>
            </h3>
            <LongList items={findings[kind]}>{one}</LongList>
          </section>
        ))}
    </div>
  );
}

export function ApprovalList({ reviewing: { review } }: Props): JSX.Element {
  const { branch, authors, approvals, approvalsNeeded } = review;
  const counting = new Set(approvals.map(({ user, time }) => `${time} ${user}`));
  return (
    <div class="review-list">
      <p class="muted">
        {approvalsNeeded > 0 ? `${branchText("approvalsAsked", { n: approvalsNeeded })}.` : branchText("noApprovals")}{" "}
        {authors.length > 0 && t("authors", { users: authors.join(", ") })}
      </p>
      <LongList items={branch.approvals.toReversed()}>
        {({ user, decision, comment, time }) => {
          const counts = counting.has(`${time} ${user}`);
          return (
            <div class="review-card">
              <p>
                <span class="badge" data-decision={counts ? decision : undefined}>
                  {branchText(decision, { user })}
                </span>{" "}
                <span class="muted">
                  <Time at={time} /> {!counts && `· ${t("void")}`}
                </span>
              </p>
              {comment && <p class="review-comment">{comment}</p>}
            </div>
          );
        }}
      </LongList>
    </div>
  );
}

export function LeftOutList({ reviewing: { review, choices, nameOf } }: Props): JSX.Element {
  const chosen = choices.value.leaveOut;
  if (chosen.length === 0) return <Empty>{t("nothingLeftOut")}</Empty>;
  const dependent = review.leftOut.filter(({ because }) => because !== undefined);
  const label = ({ key, path }: (typeof chosen)[number]): string =>
    (nameOf(key) || key) + (path ? ` › ${pathText(path)}` : "");
  return (
    <div class="review-list">
      <div class="review-group">
        <p class="muted">{t("leftOutHint")}</p>
        <Button onClick={() => putBack(choices, chosen)}>{t("putAllBack")}</Button>
      </div>
      <LongList items={chosen}>
        {(ref) => (
          <div class="review-card review-line">
            <p>{label(ref)}</p>
            <Button onClick={() => putBack(choices, [ref])}>{t("putBack")}</Button>
          </div>
        )}
      </LongList>
      {dependent.length > 0 && <h3 class="review-group">{t("dependent")}</h3>}
      <LongList items={dependent}>
        {({ because = "", ...ref }) => (
          <p class="review-card">
            {label(ref)} <span class="muted">{t("because", { name: nameOf(because) || because })}</span>
          </p>
        )}
      </LongList>
    </div>
  );
}
