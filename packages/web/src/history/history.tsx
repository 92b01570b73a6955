import { Fragment, type JSX } from "preact";
import { useEffect, useMemo, useState } from "preact/hooks";
import { type Commit, type HistoryRow, metresPerUnitAt, phraseOf } from "#protocol";
import { translated } from "../i18n/messages.ts";
import { Button } from "../ui/button.tsx";
import { Refusal } from "../ui/form-dialog.tsx";
import { Empty, Failure, Spinner } from "../ui/states.tsx";
import { useWorkspace } from "../workspace/workspace.ts";
import { CommitRow, type Phrases } from "./commit-row.tsx";
import { CompareForm, Differences, useComparing } from "./compare.tsx";
import { Feed } from "./feed.ts";
import { Filters } from "./filters.tsx";
import { useHistoryInAddress } from "./history-address.ts";
import { historyViewOf } from "./history-view.ts";
import { MetresPerUnit } from "./length-unit.tsx";
import { NameDialog } from "./name-dialog.tsx";
import { RevertDialog } from "./revert-dialog.tsx";
import { runsOf } from "./runs.ts";
import { t } from "./texts.ts";
import "./history.css";

export function History(): JSX.Element {
  const workspace = useWorkspace();
  const { client, comparison } = workspace;
  const view = historyViewOf(workspace).value;
  const feed = useMemo(() => new Feed(client, view), [client, view]);
  useEffect(() => feed.follow(), [feed]);
  const comparing = useComparing();
  useHistoryInAddress(comparing.start);
  const [reverting, setReverting] = useState<{ commit: Commit; run: boolean }>();
  const [naming, setNaming] = useState<number>();
  const [split, setSplit] = useState<readonly number[]>([]);
  const commits = feed.commits.value;
  const names = feed.names.value;
  const failure = feed.failure.value;
  const { users, lengthUnits } = feed.context.value;
  const reversals = feed.reversals.value;
  const unfolded = new Set([...names.map(({ revision }) => revision), ...reversals.keys(), view.revision ?? 0]);
  const isListHidden = comparing.isBusy || comparison.value !== undefined;
  const commitRow = (commit: Commit, run: boolean, phrases?: Phrases): JSX.Element => (
    <MetresPerUnit.Provider key={commit.revision} value={metresPerUnitAt(lengthUnits, commit.revision)}>
      <CommitRow
        commit={commit}
        names={names.filter(({ revision }) => revision === commit.revision)}
        reversal={reversals.get(commit.revision)}
        entity={view.entity}
        isTarget={commit.revision === view.revision}
        phrases={phrases}
        onRevert={() => setReverting({ commit, run })}
        onName={() => setNaming(commit.revision)}
        onCompare={() => comparing.start(String(commit.revision))}
      />
    </MetresPerUnit.Provider>
  );
  const rowOf = ({ commit, parts }: HistoryRow): JSX.Element => {
    const first = parts[0].revision;
    // A name, a revert or a link that is about an earlier phrase needs that phrase's own row.
    if (split.includes(first) || parts.slice(0, -1).some(({ revision }) => unfolded.has(revision))) {
      return <Fragment key={first}>{parts.toReversed().map((part) => commitRow(part, false))}</Fragment>;
    }
    const phrases = parts.length > 1 ? { count: parts.length, show: () => setSplit([...split, first]) } : undefined;
    return <Fragment key={first}>{commitRow(commit, phraseOf(commit) !== undefined, phrases)}</Fragment>;
  };

  return (
    <div class="history">
      <CompareForm names={names} comparing={comparing} />
      <Refusal error={comparing.failure} />
      {comparing.isBusy && <Spinner />}
      {comparison.value && (
        <MetresPerUnit.Provider value={metresPerUnitAt(lengthUnits, comparison.value.to)}>
          <Differences comparison={comparison.value} />
        </MetresPerUnit.Provider>
      )}
      {!isListHidden && <Filters view={view} users={users} names={names} />}
      <div class="history-scroll" hidden={isListHidden}>
        {!commits && !failure && <Spinner />}
        {commits && feed.hasNewer.value && (
          <div class="history-older">
            <Button onClick={() => feed.readNewer()}>{t("newer")}</Button>
          </div>
        )}
        {commits?.length === 0 && (
          <Empty>
            {translated(feed.warning.value) ?? t(view.entity === undefined ? "noMatch" : "noMatchForElement")}
          </Empty>
        )}
        <ol class="commits" aria-label={t("commits")}>
          {runsOf(commits ?? [], unfolded).map((run) => (
            <Run key={run.at(-1)?.parts[0].revision} run={run} rowOf={rowOf} />
          ))}
        </ol>
        {failure !== undefined && <Failure error={failure} retry={() => feed.retry()} />}
        {!failure && feed.hasOlder.value && (
          <div class="history-older">
            <Button onClick={() => feed.readOlder()}>{t("older")}</Button>
          </div>
        )}
      </div>
      {reverting && (
        <MetresPerUnit.Provider value={metresPerUnitAt(lengthUnits, reverting.commit.revision)}>
          <RevertDialog {...reverting} onClose={() => setReverting(undefined)} />
        </MetresPerUnit.Provider>
      )}
      {naming && <NameDialog revision={naming} onClose={() => setNaming(undefined)} />}
    </div>
  );
}

function Run({ run, rowOf }: { run: readonly HistoryRow[]; rowOf: (row: HistoryRow) => JSX.Element }): JSX.Element {
  const [isOpen, setOpen] = useState(false);
  const [newest, ...earlier] = run;
  if (isOpen || earlier.length < 2) return <>{run.map(rowOf)}</>;
  const users = [...new Set(earlier.map(({ commit }) => commit.user))].join(", ");
  return (
    <>
      {rowOf(newest)}
      <li class="commit">
        <button type="button" class="commit-run" onClick={() => setOpen(true)}>
          {t("earlierTyping", { n: earlier.length, users })}
        </button>
      </li>
    </>
  );
}
