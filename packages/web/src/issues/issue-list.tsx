import { ListFilter, MapPin, MessageSquare, MessagesSquare, Settings2 } from "lucide-preact";
import type { JSX } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import { type IssueSummary, type IssuesQuery, OPEN, type IssueList as Page } from "#protocol";
import { issueRoute } from "../app/route.ts";
import { useShown } from "../app/use-address.ts";
import { daySpan } from "../history/local-time.ts";
import { BcfButtons } from "../inbox/bcf-buttons.tsx";
import { valueText } from "../inbox/value-texts.ts";
import { RaiseButton } from "../raising/raise-button.tsx";
import { selectionDraft } from "../raising/selection-draft.ts";
import { Avatar } from "../ui/avatar.tsx";
import { Button, IconButton } from "../ui/button.tsx";
import { Refusal } from "../ui/form-dialog.tsx";
import { Empty, Spinner } from "../ui/states.tsx";
import { pins } from "../view/pins.tsx";
import { Select, StatusBadge, statusColour } from "./fields.tsx";
import type { PaneProps } from "./issue-place.ts";
import { Picture } from "./pictures.tsx";
import { type Choices, issuesPath, readQuietly, useProjectReading } from "./project-issues.ts";
import { SettingsDialog } from "./settings-dialog.tsx";
import { showIssue } from "./shown-issue.ts";
import { t } from "./texts.ts";

const PAGE = 100;
const THUMBNAIL_SIDE = 160;

async function readPages(project: string, query: IssuesQuery, pages: number): Promise<Page> {
  const issues: IssueSummary[] = [];
  let next: string | undefined;
  do {
    const page: Page = await readQuietly(issuesPath(project), { ...query, limit: PAGE, after: next });
    issues.push(...page.issues);
    next = page.next;
  } while (next !== undefined && --pages > 0);
  return { issues, next };
}

function usePins(issues: readonly IssueSummary[] | undefined, only: string | undefined): void {
  useLayoutEffect(() => {
    pins.value = (issues ?? []).flatMap(({ id, number, title, status, point }) => {
      if (!point || (only !== undefined && id !== only)) return [];
      const [x, y, z] = point;
      const look = { text: String(number), label: `#${number} ${title}`, colour: statusColour(status) };
      return { ...look, point: [x, y, z] as const, onSelect: () => showIssue(id) };
    });
    return () => {
      pins.value = [];
    };
  }, [issues, only]);
}

export function IssueList({
  project,
  model,
  workspaces,
  choices,
}: PaneProps & { readonly choices: Choices }): JSX.Element {
  const [filter, setFilter] = useState<IssuesQuery>({});
  const [text, setText] = useState("");
  const [pages, setPages] = useState(1);
  const [hasMoreFilters, setMoreFilters] = useState(false);
  const [hasPins, setPins] = useState(true);
  const [isSetting, setSetting] = useState(false);
  const query = { ...filter, model, text: text.trim() || undefined };
  const { data, error, reload } = useProjectReading(project, () => readPages(project, query, pages), [
    filter,
    text,
    pages,
  ]);
  usePins(hasPins ? data?.issues : undefined, useShown("issue"));

  const offered = {
    status: choices.statuses,
    assignee: choices.users,
    priority: choices.priorities,
    type: choices.types,
    label: choices.labels,
    author: choices.users,
  };
  const seen = (field: keyof typeof offered): string[] =>
    (data?.issues ?? []).flatMap((issue) =>
      field === "label" ? issue.labels : field === "author" ? issue.created.user : (issue[field] ?? []),
    );
  const fields = (Object.keys(offered) as (keyof typeof offered)[]).filter(
    (field, at) => at < 2 || hasMoreFilters || filter[field],
  );
  return (
    <>
      <div class="issue-bar">
        <input
          type="search"
          maxLength={255}
          aria-label={t("search")}
          placeholder={t("search")}
          value={text}
          onInput={(event) => setText(event.currentTarget.value)}
        />
        <IconButton
          icon={ListFilter}
          label={t("filters")}
          pressed={hasMoreFilters}
          onClick={() => setMoreFilters(!hasMoreFilters)}
        />
        <IconButton icon={MapPin} label={t("pins")} pressed={hasPins} onClick={() => setPins(!hasPins)} />
        {choices.role === "manager" && (
          <IconButton icon={Settings2} label={t("settings")} onClick={() => setSetting(true)} />
        )}
        <BcfButtons project={project} />
        <RaiseButton iconOnly onDraft={() => selectionDraft(workspaces)} />
      </div>
      <div class="issue-filters">
        {fields.map((field) => (
          <Select
            key={field}
            label={t(field)}
            value={filter[field]}
            options={[...offered[field], ...seen(field)]}
            empty={t("any", { field: t(field) })}
            textOf={(value) => `${t(field)}: ${valueText(field, value)}`}
            onChange={(value) => {
              setFilter({ ...filter, [field]: value });
              setPages(1);
            }}
          />
        ))}
      </div>
      <Refusal error={error} retry={reload} />
      <div class="issue-scroll">
        {!data && !error && <Spinner />}
        {data?.issues.length === 0 && (
          <Empty icon={MessagesSquare} title={t(Object.values(query).some(Boolean) ? "none" : "noneYet")}>
            {t("noneHint")}
          </Empty>
        )}
        <ul class="issue-rows" aria-label={t("issues")}>
          {data?.issues.map((issue) => (
            <li key={issue.id}>
              <IssueRow project={project} issue={issue} />
            </li>
          ))}
        </ul>
        {data?.next !== undefined && (
          <Button class="issue-more" onClick={() => setPages(pages + 1)}>
            {t("more")}
          </Button>
        )}
      </div>
      {model !== undefined && (
        <p class="issue-foot">
          {t("onlyThisModel", { model })} <a href={`#${issueRoute(project)}`}>{t("allIssues")}</a>
        </p>
      )}
      {isSetting && <SettingsDialog project={project} settings={choices} onClose={() => setSetting(false)} />}
    </>
  );
}

function IssueRow({ project, issue }: { readonly project: string; readonly issue: IssueSummary }): JSX.Element {
  const { id, number, title, status, priority, assignee, commentCount, snapshot } = issue;
  const day = issue.due?.slice(0, 10);
  const isLate = status === OPEN && day !== undefined && daySpan(day).end < new Date();
  return (
    <button type="button" class="issue-row" onClick={() => showIssue(id)}>
      <span class="issue-thumbnail" aria-hidden="true">
        {snapshot && <Picture project={project} issue={id} hash={snapshot.hash} side={THUMBNAIL_SIDE} />}
      </span>
      <span class="issue-gist">
        <strong>
          <span class="muted">#{number}</span> {title}
        </strong>
        <small>
          <StatusBadge status={status} />
          {priority && <span>{valueText("priority", priority)}</span>}
          {day && <span data-late={isLate || undefined}>{t("dueOn", { day })}</span>}
          {commentCount > 0 && (
            <span>
              <MessageSquare size={11} aria-label={t("comment")} /> {commentCount}
            </span>
          )}
        </small>
      </span>
      {assignee && <Avatar user={assignee} />}
    </button>
  );
}
