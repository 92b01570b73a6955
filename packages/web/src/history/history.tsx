import type { JSX } from "preact";
import { useEffect, useMemo, useState } from "preact/hooks";
import { type Commit, metresPerUnitAt } from "#protocol";
import { Button } from "../ui/button.tsx";
import { Refusal } from "../ui/form-dialog.tsx";
import { Empty, Failure, Spinner } from "../ui/states.tsx";
import { useWorkspace } from "../workspace/workspace.ts";
import { CommitRow } from "./commit-row.tsx";
import { CompareForm, Differences, useComparing } from "./compare.tsx";
import { Feed } from "./feed.ts";
import { Filters } from "./filters.tsx";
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
  const [reverting, setReverting] = useState<Commit>();
  const [naming, setNaming] = useState<number>();
  const commits = feed.commits.value;
  const names = feed.names.value;
  const failure = feed.failure.value;
  const { users, lengthUnits } = feed.context.value;
  const reversals = feed.reversals.value;
  const unfolded = new Set([...names.map(({ revision }) => revision), ...reversals.keys(), view.revision ?? 0]);
  const isListHidden = comparing.isBusy || comparison.value !== undefined;
  const rowOf = (commit: Commit): JSX.Element => (
    <MetresPerUnit.Provider key={commit.revision} value={metresPerUnitAt(lengthUnits, commit.revision)}>
      <CommitRow
        commit={commit}
        names={names.filter(({ revision }) => revision === commit.revision)}
        reversal={reversals.get(commit.revision)}
        entity={view.entity}
        isTarget={commit.revision === view.revision}
        onRevert={() => setReverting(commit)}
        onName={() => setNaming(commit.revision)}
        onCompare={() => comparing.start(String(commit.revision))}
      />
    </MetresPerUnit.Provider>
  );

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
          <Empty>{feed.warning.value ?? t(view.entity === undefined ? "noMatch" : "noMatchForElement")}</Empty>
        )}
        <ol class="commits" aria-label={t("commits")}>
          {runsOf(commits ?? [], unfolded).map((run) => (
            <Run key={run.at(-1)?.revision} run={run} rowOf={rowOf} />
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
        <MetresPerUnit.Provider value={metresPerUnitAt(lengthUnits, reverting.revision)}>
          <RevertDialog commit={reverting} onClose={() => setReverting(undefined)} />
        </MetresPerUnit.Provider>
      )}
      {naming && <NameDialog revision={naming} onClose={() => setNaming(undefined)} />}
    </div>
  );
}

function Run({ run, rowOf }: { run: readonly Commit[]; rowOf: (commit: Commit) => JSX.Element }): JSX.Element {
  const [isOpen, setOpen] = useState(false);
  const [newest, ...earlier] = run;
  if (isOpen || earlier.length < 2) return <>{run.map(rowOf)}</>;
  const users = [...new Set(earlier.map(({ user }) => user))].join(", ");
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
