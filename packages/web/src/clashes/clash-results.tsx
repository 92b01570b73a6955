import { CircleCheck } from "lucide-preact";
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Clash, ClashList } from "#protocol";
import { LongList } from "../history/long-list.tsx";
import { translated } from "../i18n/messages.ts";
import type { Draft } from "../raising/draft.ts";
import { RaiseButton } from "../raising/raise-button.tsx";
import { Button } from "../ui/button.tsx";
import { Empty, Failure, Spinner } from "../ui/states.tsx";
import { AcceptDialog, ClashDetail, eventText } from "./clash-detail.tsx";
import { ClashGroups } from "./clash-groups.tsx";
import { ClashRow } from "./clash-row.tsx";
import { clashSubject } from "./clash-subject.ts";
import type { Grouping, ProjectClashes, TestResults } from "./project-clashes.ts";
import { t } from "./texts.ts";

const NONE = { open: "noneOpen", accepted: "noneAccepted", ended: "noneEnded" } as const;
const STATUSES = Object.keys(NONE) as Clash["status"][];

/** Without a model, every clash passes. */
export const involves = ({ a, b }: Clash, model?: string): boolean =>
  model === undefined || a.model === model || b.model === model;

interface Props {
  readonly clashes: ProjectClashes;
  readonly results: TestResults;
  readonly model?: string;
  readonly canEdit: boolean;
}

/** One test's clashes. */
export function ClashResults({ clashes, results: { standing, ended, failure }, model, canEdit }: Props): JSX.Element {
  const [accepting, setAccepting] = useState<Clash>();
  const status = clashes.status.value;
  const list = status === "ended" ? ended : standing;
  const having = (wanted: Clash["status"], from?: ClashList): Clash[] =>
    from?.clashes.filter((clash) => clash.status === wanted && involves(clash, model)) ?? [];
  const shown = having(status, list);
  const unnamed = t(clashes.groupBy.value === "storey" ? "noStorey" : "noName");
  function turnTo(next: Clash["status"]): void {
    clashes.status.value = next;
    clashes.choice.clear();
    if (next === "ended") void clashes.refresh();
  }
  function regroup(next: Grouping): void {
    clashes.groupBy.value = next;
    void clashes.refresh();
  }
  function draftOfAll(): Draft {
    const groups = new Map(list?.groups?.flatMap(({ label, clashes: ids }) => ids.map((id) => [id, label ?? unnamed])));
    return { subjects: shown.map((clash) => clashSubject(clash, groups.get(clash.id))) };
  }
  const row = (clash: Clash): JSX.Element => {
    const last = clash.history.at(-1);
    return (
      <ClashRow key={clash.id} clash={clash} choice={clashes.choice} note={last?.user && eventText(last)}>
        <ClashDetail clash={clash} clashes={clashes} canEdit={canEdit} onAccept={setAccepting} />
      </ClashRow>
    );
  };
  return (
    <>
      <div class="clash-bar">
        <fieldset aria-label={t("status")}>
          {STATUSES.map((each) => (
            <Button key={each} variant="quiet" aria-pressed={each === status} onClick={() => turnTo(each)}>
              {t(each)} {each !== "ended" && standing && <b>{having(each, standing).length}</b>}
            </Button>
          ))}
        </fieldset>
        <select
          aria-label={t("groupBy")}
          value={clashes.groupBy.value}
          onChange={(event) => regroup(event.currentTarget.value as Grouping)}
        >
          <option value="storey">{t("storey")}</option>
          <option value="element">{t("element")}</option>
        </select>
      </div>
      <div class="clash-list" aria-busy={failure === undefined && !list?.current}>
        {failure !== undefined && <Failure error={failure} retry={() => clashes.refresh()} />}
        {failure === undefined && shown.length === 0 && !list?.current && <Spinner label={list && t("testing")} />}
        {shown.length === 0 && list?.current && (
          <Empty icon={status === "open" && list.untested.length === 0 ? CircleCheck : undefined}>
            {t(NONE[status])}
          </Empty>
        )}
        <ClashGroups clashes={shown} groups={list?.groups} unnamed={unnamed} choice={clashes.choice}>
          {row}
        </ClashGroups>
        {status === "open" && shown.length > 1 && (
          <div class="clash-raise">
            <RaiseButton label="raiseMany" onDraft={draftOfAll} />
          </div>
        )}
      </div>
      {shown.length > 0 && !list?.current && <p class="clash-foot">{t("testing")}</p>}
      {standing?.warnings?.map((warning) => (
        <p key={warning} class="clash-foot clash-warning">
          {translated(warning)}
        </p>
      ))}
      {standing && standing.untested.length > 0 && <Untested elements={standing.untested} />}
      {accepting && <AcceptDialog clash={accepting} clashes={clashes} onClose={() => setAccepting(undefined)} />}
    </>
  );
}

function Untested({ elements }: { readonly elements: ClashList["untested"] }): JSX.Element {
  return (
    <details class="clash-foot clash-untested">
      <summary>{t("untested", { n: elements.length })}</summary>
      <LongList items={elements}>{({ model, key, reason }) => `${model}: ${key} ${t(reason)}`}</LongList>
    </details>
  );
}
