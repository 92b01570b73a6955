import type { JSX } from "preact";
import type { Issue, IssueChanges, IssueElement } from "#protocol";
import { Changes } from "../history/changes.tsx";
import { PresentLengthUnit } from "../history/length-unit.tsx";
import { LongList } from "../history/long-list.tsx";
import { Refusal } from "../ui/form-dialog.tsx";
import type { Workspace } from "../workspace/workspace.ts";
import type { PaneProps } from "./issue-place.ts";
import { issuesPath, readQuietly, useProjectReading } from "./project-issues.ts";
import { t } from "./texts.ts";

/** With more elements than this, their list starts closed. */
const MOST_UNFOLDED = 5;

type Props = PaneProps & { readonly issue: Issue };

export const selectedElements = (workspaces: readonly Workspace[]): IssueElement[] =>
  workspaces.flatMap(({ model, selection }) => selection.peek().map((key) => ({ model, key })));

export function IssueElements({ issue: { elements }, workspaces }: Props): JSX.Element {
  return (
    <details class="issue-elements" open={elements.length <= MOST_UNFOLDED}>
      <summary>
        {t("elements")} <span class="badge">{elements.length}</span>
      </summary>
      <LongList items={elements}>
        {({ model, key }) => {
          const workspace = workspaces.find((each) => each.model === model);
          // Reading it draws the list again when a name changes.
          void workspace?.outline.version.value;
          return (
            <button
              type="button"
              class="issue-element"
              title={key}
              disabled={!workspace}
              onClick={() => workspace?.reveal(key)}
            >
              <span>{workspace?.outline.get(key)?.name || key}</span>
              <small class="muted">{model}</small>
            </button>
          );
        }}
      </LongList>
    </details>
  );
}

export function ChangedSince({ project, issue, workspaces }: Props): JSX.Element {
  const revisions = workspaces.map(({ revision }) => revision.value).join();
  const read = (): Promise<IssueChanges> => readQuietly(issuesPath(project, issue.id, "changes"));
  const { data, error, reload } = useProjectReading(project, read, [revisions]);
  const changed = data?.models.filter(({ changes }) => changes.length > 0);
  return (
    <section aria-label={t("changedSince")}>
      <h3>{t("changedSince")}</h3>
      <Refusal error={error} retry={reload} />
      {changed?.length === 0 && <p class="muted">{t("unchanged")}</p>}
      {changed?.map(({ model, from, to, changes }) => {
        const workspace = workspaces.find((each) => each.model === model);
        return (
          <PresentLengthUnit key={model} model={model}>
            <small class="muted">{t("revisions", { model, from, to })}</small>
            <Changes changes={changes} nameOf={(key) => workspace?.outline.get(key)?.name} onPick={workspace?.reveal} />
          </PresentLengthUnit>
        );
      })}
    </section>
  );
}
