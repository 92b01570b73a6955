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

  return (
    <div class="history">
      <CompareForm names={names} comparing={comparing} />
      <Refusal error={comparing.failure} />
      {comparing.isBusy && <Spinner />}
      {comparison.value && <Differences comparison={comparison.value} />}
      <div class="history-scroll" hidden={comparing.isBusy || comparison.value !== undefined}>
        {!commits && !failure && <Spinner />}
        <ol class="commits" aria-label={t("commits")}>
          {commits?.map((commit) => (
            <CommitRow
              key={commit.revision}
              commit={commit}
              names={names.filter(({ revision }) => revision === commit.revision)}
              onRevert={() => setReverting(commit)}
              onName={() => setNaming(commit.revision)}
              onCompare={() => comparing.start(String(commit.revision))}
            />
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
