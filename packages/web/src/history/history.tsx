import type { JSX } from "preact";
import { useEffect, useMemo, useState } from "preact/hooks";
import type { Commit } from "#protocol";
import { Refusal } from "../models/form-dialog.tsx";
import { Button } from "../ui/button.tsx";
import { Failure, Spinner } from "../ui/states.tsx";
import { useWorkspace } from "../workspace/workspace.ts";
import { CommitRow } from "./commit-row.tsx";
import { CompareForm, Differences, useComparing } from "./compare.tsx";
import { Feed } from "./feed.ts";
import { NameDialog } from "./name-dialog.tsx";
import { RevertDialog } from "./revert-dialog.tsx";
import { runsOf } from "./runs.ts";
import { t } from "./texts.ts";
import "./history.css";

export function History(): JSX.Element {
  const { client, comparison } = useWorkspace();
  const feed = useMemo(() => new Feed(client), [client]);
  useEffect(() => feed.follow(), [feed]);
  const comparing = useComparing();
  const [reverting, setReverting] = useState<Commit>();
  const [naming, setNaming] = useState<number>();
  const commits = feed.commits.value;
  const names = feed.names.value;
  const failure = feed.failure.value;
  const rowOf = (commit: Commit): JSX.Element => (
    <CommitRow
      key={commit.revision}
      commit={commit}
      names={names.filter(({ revision }) => revision === commit.revision)}
      onRevert={() => setReverting(commit)}
      onName={() => setNaming(commit.revision)}
      onCompare={() => comparing.start(String(commit.revision))}
    />
  );

  return (
    <div class="history">
      <CompareForm names={names} comparing={comparing} />
      <Refusal error={comparing.failure} />
      {comparing.isBusy && <Spinner />}
      {comparison.value && <Differences comparison={comparison.value} />}
      <div class="history-scroll" hidden={comparing.isBusy || comparison.value !== undefined}>
        {!commits && !failure && <Spinner />}
        <ol class="commits" aria-label={t("commits")}>
          {runsOf(commits ?? [], names).map((run) => (
            <Run key={run.at(-1)?.revision} run={run} rowOf={rowOf} />
          ))}
        </ol>
        {failure !== undefined && <Failure error={failure} retry={() => feed.readMore()} />}
        {!failure && (commits?.at(-1)?.revision ?? 1) > 1 && (
          <div class="history-older">
            <Button onClick={() => feed.readMore()}>{t("older")}</Button>
          </div>
        )}
      </div>
      {reverting && <RevertDialog commit={reverting} onClose={() => setReverting(undefined)} />}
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
