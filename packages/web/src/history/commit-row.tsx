import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { ATTACHMENT_PREFIX, type Commit, type NamedRevision } from "#protocol";
import { language } from "../i18n/language.ts";
import { classLabel } from "../i18n/standard-names.ts";
import { Avatar } from "../ui/avatar.tsx";
import { Button } from "../ui/button.tsx";
import { useWorkspace } from "../workspace/workspace.ts";
import { Changes, mainChanges, nameIn, Tally } from "./changes.tsx";
import { t } from "./texts.ts";
import { useNames } from "./use-names.ts";
import { type NameOf, pathText } from "./value-text.ts";

interface Props {
  readonly commit: Commit;
  readonly names: readonly NamedRevision[];
  readonly onRevert: () => void;
  readonly onName: () => void;
  readonly onCompare: () => void;
}

export function CommitRow({ commit, names, onRevert, onName, onCompare }: Props): JSX.Element {
  const { canEdit, reveal } = useWorkspace();
  const nameOf = useNames();
  const [isOpen, setOpen] = useState(false);
  const { revision, user, time, changes, findings } = commit;
  const hasAttachments = Object.keys(commit.settings ?? {}).some((key) => key.startsWith(ATTACHMENT_PREFIX));
  const field = onlyField(commit);
  const added = findings.added.length + (findings.omitted?.added ?? 0);
  const fixed = findings.fixed.length + (findings.omitted?.fixed ?? 0);

  return (
    <li class="commit" data-revision={revision}>
      <button type="button" class="commit-head" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
        <Avatar user={user} />
        <span class="commit-title">{commit.message || summaryOf(commit, nameOf)}</span>
        <Tally changes={changes} />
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
      {isOpen && (
        <div class="commit-body">
          <Changes changes={changes} nameOf={nameOf} onPick={reveal} />
          {added + fixed > 0 && <p class="commit-findings">{t("findingsDelta", { added, fixed })}</p>}
          <div class="commit-actions">
            {canEdit && (changes.length > 0 || hasAttachments) && <Button onClick={onRevert}>{t("revert")}</Button>}
            {canEdit && <Button onClick={onName}>{t("name")}</Button>}
            <Button onClick={onCompare}>{t("compareWithNow")}</Button>
          </div>
        </div>
      )}
    </li>
  );
}

function summaryOf({ revision, note, changes, settings }: Commit, nameOf: NameOf): string {
  if (revision === 1) return t("imported");
  if (note?.push) return t("pushed");
  if (typeof note?.reverts === "number") return t("reverted", { n: note.reverts });
  const main = mainChanges(changes);
  const subject = main.at(0);
  if (!subject) return t(settings ? "settings" : "noChanges");
  const what = t(`did${subject.changeAction}`, { name: nameIn(subject, nameOf) ?? classLabel(subject.type) });
  return main.length > 1 ? t("andMore", { what, n: main.length - 1 }) : what;
}

/** The name of the field, where a commit changed just one, be it on many entities. */
function onlyField({ changes }: Commit): string | undefined {
  const main = mainChanges(changes);
  if (main.some(({ changeAction }) => changeAction !== "MODIFIED")) return undefined;
  const names = new Set(
    main.flatMap(({ fields }) => fields.map(({ path }) => pathText(path.length > 2 ? path.slice(0, 1) : path))),
  );
  return names.size === 1 ? [...names][0] : undefined;
}

function shortTime(time: Date): string {
  const isToday = time.toDateString() === new Date().toDateString();
  return time.toLocaleString(language.value, { timeStyle: "short", dateStyle: isToday ? undefined : "medium" });
}
