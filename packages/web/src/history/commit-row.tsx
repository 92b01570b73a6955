import type { JSX } from "preact";
import { useContext, useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import {
  attachmentsTouchedBy,
  type Change,
  type Commit,
  type Difference,
  type NamedRevision,
  type Reversal,
  revertTarget,
  splitMovement,
} from "#protocol";
import { language } from "../i18n/language.ts";
import { translatedTitle } from "../i18n/messages.ts";
import { classLabel } from "../i18n/standard-names.ts";
import { Avatar } from "../ui/avatar.tsx";
import { Button } from "../ui/button.tsx";
import { useWorkspace } from "../workspace/workspace.ts";
import { Changes, mainChanges, nameIn, Tally } from "./changes.tsx";
import { readDiff } from "./compare.tsx";
import { showHistory } from "./history-view.ts";
import { MetresPerUnit } from "./length-unit.tsx";
import { wordMovement } from "./movement-text.ts";
import { OmittedChanges } from "./omitted-changes.tsx";
import { countChanges } from "./summaries.ts";
import { t } from "./texts.ts";
import { useNames } from "./use-names.ts";
import { type NameOf, pathText } from "./value-text.ts";

/** Of a row that stands for a run of typing. */
export interface Phrases {
  readonly count: number;
  readonly show: () => void;
}

interface Props {
  readonly phrases?: Phrases;
  readonly commit: Commit;
  readonly names: readonly NamedRevision[];
  readonly reversal?: Reversal;
  /** The element that the list is filtered by. The row tells of that one first. */
  readonly entity?: string;
  /** The list was opened at this commit. */
  readonly isTarget: boolean;
  readonly onRevert: () => void;
  readonly onName: () => void;
  readonly onCompare: () => void;
}

export function CommitRow(props: Props): JSX.Element {
  const { phrases, names, reversal, entity, isTarget, onRevert, onName, onCompare } = props;
  const [whole, setWhole] = useState<Commit>();
  const commit = whole ?? props.commit;
  const { canEdit, rights, reveal } = useWorkspace();
  const nameOf = useNames();
  const [isOpen, setOpen] = useState(false);
  const element = useRef<HTMLLIElement>(null);
  const { revision, user, time, findings } = commit;
  const changes = useWorldMovement(commit, isOpen && !commit.omittedChanges);
  const own = changes.filter(({ key }) => key === entity);
  const others = own.length > 0 ? changes.filter(({ key }) => key !== entity) : [];
  const hasAttachments = attachmentsTouchedBy(commit).length > 0;
  const metresPerUnit = useContext(MetresPerUnit);
  // The first changes do not tell what all of them did.
  const field = onlyEdit(own.length > 0 || commit.omittedChanges ? own : changes, metresPerUnit);
  useLayoutEffect(() => {
    if (isTarget) setOpen(true);
  }, [isTarget]);
  // After the paint, by when the pane has come to the front.
  useEffect(() => {
    if (isTarget) element.current?.scrollIntoView({ block: "nearest" });
  }, [isTarget]);
  const added = findings.added.length + (findings.omitted?.added ?? 0);
  const fixed = findings.fixed.length + (findings.omitted?.fixed ?? 0);

  return (
    <li
      ref={element}
      class="commit"
      data-revision={revision}
      data-reverted={reversal && reversal.restoredIn === undefined}
      aria-current={isTarget || undefined}
    >
      <button type="button" class="commit-head" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
        <Avatar user={user} />
        <span class="commit-title">{translatedTitle(commit.message) || summaryOf(commit, nameOf, own.at(0))}</span>
        {commit.omittedChanges ? (
          <span class="tally">{t("changeCount", { n: countChanges(commit) })}</span>
        ) : (
          <Tally changes={changes} />
        )}
        <span class="commit-facts">
          {t("revision", { n: revision })} · {user} ·{" "}
          <time dateTime={time} title={new Date(time).toLocaleString(language.value)}>
            {shortTime(new Date(time))}
          </time>
          {field && ` · ${field}`}
          {names.map(({ name }) => (
            <span key={name} class="badge">
              {name}
            </span>
          ))}
        </span>
      </button>
      <RevertLinks reverts={revertTarget(commit)} {...reversal} />
      {isOpen && (
        <div class="commit-body">
          <OmittedChanges commit={commit} onLoaded={setWhole} />
          <Changes changes={own.length > 0 ? own : changes} nameOf={nameOf} onPick={reveal} />
          {others.length > 0 && (
            <details class="change-rest">
              <summary>{t("otherChanges", { n: countChanges(commit) - own.length })}</summary>
              <Changes changes={others} nameOf={nameOf} onPick={reveal} />
            </details>
          )}
          {added + fixed > 0 && <p class="commit-findings">{t("findingsDelta", { added, fixed })}</p>}
          <div class="commit-actions">
            {canEdit && (changes.length > 0 || hasAttachments) && <Button onClick={onRevert}>{t("revert")}</Button>}
            {canEdit && !rights.isLimited && <Button onClick={onName}>{t("name")}</Button>}
            <Button onClick={onCompare}>{t("compareWithNow")}</Button>
            {phrases && <Button onClick={phrases.show}>{t("showPhrases", { n: phrases.count })}</Button>}
          </div>
        </div>
      )}
    </li>
  );
}

function RevertLinks(links: Partial<Reversal> & { readonly reverts?: number }): JSX.Element | null {
  const workspace = useWorkspace();
  const kinds = (["reverts", "revertedIn", "restoredIn"] as const).filter((kind) => links[kind] !== undefined);
  if (kinds.length === 0) return null;
  return (
    <div class="commit-links">
      {kinds.map((kind) => (
        <button
          key={kind}
          type="button"
          class="revision-link"
          onClick={() => showHistory(workspace, { revision: links[kind] })}
        >
          {t(kind, { n: String(links[kind]) })}
        </button>
      ))}
    </div>
  );
}

/** Where an element is now placed on something else, only a comparison tells how far it moved in the world. */
function useWorldMovement({ revision, changes }: Commit, isWanted: boolean): readonly Change[] {
  const { model } = useWorkspace();
  const [differences, setDifferences] = useState<ReadonlyMap<string, Difference>>();
  useEffect(() => {
    const isReparented = ({ changeAction, fields }: Change): boolean =>
      changeAction === "MODIFIED" && splitMovement(fields).movement.reparented === true;
    if (!isWanted || differences || !changes.some(isReparented)) return;
    readDiff(model, String(revision - 1), String(revision)).then(
      (diff) => setDifferences(new Map(diff.changes.map((each) => [each.key, each]))),
      // The row is true without it, and opening it again asks again.
      () => undefined,
    );
  }, [isWanted]);
  if (!differences) return changes;
  return changes.map((change) => {
    const { moved, rotated } = differences.get(change.key) ?? {};
    return { ...change, moved, rotated };
  });
}

function summaryOf(commit: Commit, nameOf: NameOf, first?: Change): string {
  const { revision, note, changes, settings } = commit;
  if (revision === 1) return t("imported");
  if (note?.push) return t("pushed");
  const reverts = revertTarget(commit);
  if (reverts !== undefined) return t("reverted", { n: reverts });
  const main = mainChanges(changes);
  const subject = first ?? main.at(0);
  if (!subject) return t(settings ? "settings" : "noChanges");
  const what = t(`did${subject.changeAction}`, { name: nameIn(subject, nameOf) ?? classLabel(subject.type) });
  const count = commit.omittedChanges ? countChanges(commit) : main.length;
  return count > 1 ? t("andMore", { what, n: count - 1 }) : what;
}

/** The movement or the name of the field, where a commit made just one such edit, be it on many entities. */
function onlyEdit(changes: readonly Change[], metresPerUnit: number | undefined): string | undefined {
  const edits = new Set<string>();
  for (const { changeAction, fields } of mainChanges(changes)) {
    if (changeAction !== "MODIFIED" || edits.size > 1) return undefined;
    const { words, rest } = wordMovement({ fields }, metresPerUnit);
    const followsContainer = rest.length > 0 && splitMovement(fields).movement.reparented;
    if (words.length > 0 && !followsContainer) edits.add(words.join(", "));
    for (const { path } of rest) edits.add(pathText(path.length > 2 ? path.slice(0, 1) : path));
  }
  return edits.size === 1 ? [...edits][0] : undefined;
}

function shortTime(time: Date): string {
  const isToday = time.toDateString() === new Date().toDateString();
  return time.toLocaleString(language.value, { timeStyle: "short", dateStyle: isToday ? undefined : "medium" });
}
