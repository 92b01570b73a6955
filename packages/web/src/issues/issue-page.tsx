import { ArrowLeft, Camera, Ellipsis, Pencil, Trash2, X } from "lucide-preact";
import type { ComponentChildren, JSX } from "preact";
import { useState } from "preact/hooks";
import type { Issue, IssuePatch, Viewpoint } from "#protocol";
import { Time } from "../admin/parts.tsx";
import { useAction } from "../admin/requests.ts";
import { api } from "../app/api.ts";
import { issueRoute, modelRoute, projectViewRoute } from "../app/route.ts";
import { session } from "../app/session.ts";
import { Button, IconButton } from "../ui/button.tsx";
import { confirm } from "../ui/dialog.tsx";
import { FormDialog, Refusal, TextField } from "../ui/form-dialog.tsx";
import { Menu } from "../ui/menu.tsx";
import { Failure, Spinner } from "../ui/states.tsx";
import { CommentForm } from "./comment-form.tsx";
import { Discussion } from "./discussion.tsx";
import { Fields, StatusBadge, TextArea } from "./fields.tsx";
import { ChangedSince, IssueElements, selectedElements } from "./issue-elements.tsx";
import type { PaneProps } from "./issue-place.ts";
import { drawnViewer, Picture, viewpointOf } from "./pictures.tsx";
import { type Choices, issuesPath, readQuietly, useProjectReading } from "./project-issues.ts";
import { showIssue } from "./shown-issue.ts";
import { MAX_TITLE } from "./split-draft.ts";
import { t } from "./texts.ts";
import { useRestoredView } from "./use-restored-view.ts";

interface Props extends PaneProps {
  readonly id: string;
  readonly choices: Choices;
}

export function IssuePage(props: Props): JSX.Element {
  const { project, id } = props;
  const { data, error, reload } = useProjectReading(project, () => readQuietly<Issue>(issuesPath(project, id)));
  if (data) return <LoadedIssue {...props} issue={data} failure={error} reload={reload} />;
  return (
    <div class="issues">
      <Bar />
      {error ? <Failure error={error} retry={reload} /> : <Spinner />}
    </div>
  );
}

function Bar({ children }: { readonly children?: ComponentChildren }): JSX.Element {
  return (
    <div class="issue-bar">
      <Button variant="quiet" class="issue-back" icon={ArrowLeft} onClick={() => showIssue()}>
        {t("allIssues")}
      </Button>
      {children}
    </div>
  );
}

interface LoadedProps extends Props {
  readonly issue: Issue;
  /** Why it could not be read again. */
  readonly failure?: string;
  readonly reload: () => Promise<void>;
}

function LoadedIssue(props: LoadedProps): JSX.Element {
  const { project, model, workspaces, id, issue, choices, failure, reload } = props;
  const path = issuesPath(project, id);
  const { busy, error, run } = useAction(reload);
  const restore = useRestoredView(issue, props);
  const [isEditing, setEditing] = useState(false);
  const [sent, setSent] = useState<IssuePatch>({});
  const user = session.value?.user;
  const isManager = choices.role === "manager";
  const mayChange = choices.role !== "viewer" || user === issue.created.user || user === issue.assignee;
  const viewer = drawnViewer();

  function change(patch: IssuePatch): void {
    setSent(busy ? { ...sent, ...patch } : patch);
    void run(() => api("PATCH", path, { body: patch }));
  }
  function act(work: () => Promise<unknown>): Promise<void> {
    if (!busy) setSent({});
    return run(work);
  }
  async function remove(question: string, target: string, afterwards?: () => void): Promise<void> {
    if (await confirm({ title: question, action: t("remove"), danger: true }))
      await act(() => api("DELETE", target).then(afterwards));
  }
  const actions = [
    { label: t("edit"), icon: Pencil, onSelect: () => setEditing(true) },
    {
      label: t("addView"),
      icon: Camera,
      disabled: !viewer,
      onSelect: () =>
        viewer &&
        act(() => api("POST", `${path}/viewpoints`, { body: viewpointOf(viewer, selectedElements(workspaces)) })),
    },
    {
      label: t("remove"),
      icon: Trash2,
      danger: true,
      disabled: !isManager,
      onSelect: () => remove(t("removeQuestion", { n: issue.number }), path, () => showIssue()),
    },
  ];
  const viewButton = (viewpoint: Viewpoint): JSX.Element => (
    <div key={viewpoint.id} class="issue-view">
      <button type="button" title={t("showView")} aria-label={t("showView")} onClick={() => restore(viewpoint)}>
        {viewpoint.snapshot ? <Picture project={project} issue={id} hash={viewpoint.snapshot.hash} /> : t("showView")}
      </button>
      {mayChange && (
        <IconButton
          icon={X}
          label={t("removeView")}
          onClick={() => remove(t("removeViewQuestion"), issuesPath(project, id, "viewpoints", viewpoint.id))}
        />
      )}
    </div>
  );
  const inComments = new Set(issue.comments.map(({ viewpoint }) => viewpoint));
  const ownViews = issue.viewpoints.filter((viewpoint, at) => at === 0 || !inComments.has(viewpoint.id));
  return (
    <article class="issues" aria-label={`#${issue.number}`}>
      <Bar>
        <StatusBadge status={issue.status} />
        {mayChange && <Menu label={t("actions")} icon={Ellipsis} items={actions} iconOnly />}
      </Bar>
      <Refusal error={error} />
      <Refusal error={failure} retry={reload} />
      <div class="issue-scroll issue-body">
        <header>
          <h2>
            <span class="muted">#{issue.number}</span> {issue.title}
          </h2>
          <small class="muted">
            {t("raisedBy", { user: issue.created.user })} · <Time at={issue.created.time} />
          </small>
        </header>
        {issue.description && <p class="issue-text">{issue.description}</p>}
        {ownViews.length > 0 && <div class="issue-views">{ownViews.map(viewButton)}</div>}
        <Fields
          values={busy ? { ...issue, ...sent } : issue}
          choices={choices}
          disabled={!mayChange}
          onChange={change}
        />
        <Origins project={project} issue={issue} />
        {model !== undefined && <a href={`#${issueRoute(project, id)}`}>{t("inProject")}</a>}
        {issue.elements.length > 0 && (
          <>
            <IssueElements {...props} />
            <ChangedSince {...props} />
          </>
        )}
        <Discussion
          project={project}
          issue={issue}
          isManager={isManager}
          viewButton={viewButton}
          onRemove={(target) => remove(t("removeComment"), target)}
        />
      </div>
      <CommentForm path={path} users={choices.users} workspaces={workspaces} onSent={reload} />
      {isEditing && <TextDialog path={path} issue={issue} onClose={() => setEditing(false)} />}
    </article>
  );
}

function Origins({ project, issue }: { readonly project: string; readonly issue: Issue }): JSX.Element {
  const { clashes, findings, change } = issue;
  return (
    <>
      {clashes.length > 0 && (
        <p class="form-hint">
          {t("tiedToClashes", { n: clashes.length })}{" "}
          <a href={`#${projectViewRoute(project, { clash: clashes[0] })}`}>{t("showClash")}</a>
        </p>
      )}
      {findings.length > 0 && <p class="form-hint">{t("tiedToFindings", { n: findings.length })}</p>}
      {change && (
        <a href={`#${modelRoute(change.model, { review: change.branch })}`}>
          {t("fromReview", { branch: change.branch })}
        </a>
      )}
    </>
  );
}

/** It sends only what the user changed, so that a colleague's change of the other text stands. */
function TextDialog({ path, issue, onClose }: { path: string; issue: Issue; onClose: () => void }): JSX.Element {
  const [patch, setPatch] = useState<IssuePatch>({});
  const { title, description } = { ...issue, ...patch };
  return (
    <FormDialog
      title={t("edit")}
      action={t("save")}
      disabled={!title.trim()}
      onSubmit={() => api("PATCH", path, { body: patch }).then(onClose)}
      onClose={onClose}
    >
      <TextField
        label={t("title")}
        maxLength={MAX_TITLE}
        value={title}
        onInput={(text) => setPatch({ ...patch, title: text })}
      />
      <TextArea
        label={t("description")}
        value={description ?? ""}
        onInput={(text) => setPatch({ ...patch, description: text || null })}
      />
    </FormDialog>
  );
}
