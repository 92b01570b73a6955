import { Ellipsis, Pencil, Trash2 } from "lucide-preact";
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Comment, Issue, IssueEvent, Viewpoint } from "#protocol";
import { Time } from "../admin/parts.tsx";
import { api } from "../app/api.ts";
import { session } from "../app/session.ts";
import { valueText } from "../inbox/value-texts.ts";
import { Avatar } from "../ui/avatar.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { FormDialog } from "../ui/form-dialog.tsx";
import { Menu } from "../ui/menu.tsx";
import { TextArea } from "./fields.tsx";
import { Picture } from "./pictures.tsx";
import { issuesPath } from "./project-issues.ts";
import { t } from "./texts.ts";

const SHORT_FIELDS = ["title", "status", "type", "priority", "stage", "labels", "assignee", "due"] as const;
const FULL_SIDE = 2400;

interface Props {
  readonly project: string;
  readonly issue: Issue;
  readonly isManager: boolean;
  readonly viewButton: (viewpoint: Viewpoint) => JSX.Element;
  /** With the comment's path. */
  readonly onRemove: (path: string) => void;
}

/** Comments and changes of fields, oldest first. */
export function Discussion(props: Props): JSX.Element | null {
  const { comments, history } = props.issue;
  const entries = [
    ...history.flatMap((event, at) => {
      const text = eventText(event);
      return text === undefined ? [] : { time: event.time, row: <EventRow key={at} event={event} text={text} /> };
    }),
    ...comments.map((comment) => ({
      time: comment.time,
      row: <CommentRow key={comment.id} {...props} comment={comment} />,
    })),
  ].sort((a, b) => Date.parse(a.time) - Date.parse(b.time));
  if (entries.length === 0) return null;
  return (
    <section aria-label={t("discussion")}>
      <h3>{t("discussion")}</h3>
      <ol class="issue-discussion">{entries.map(({ row }) => row)}</ol>
    </section>
  );
}

function eventText({ user, field, after }: IssueEvent): string | undefined {
  // A comment or a view that is still there shows itself.
  if (field === "comment") return after === null ? t("removedComment", { user }) : undefined;
  if (field === "viewpoint") return after === null ? t("removedView", { user }) : undefined;
  if (field === "description" || field === "elements") return t("changed", { user, field: t(field) });
  const short = SHORT_FIELDS.find((each) => each === field);
  if (!short) return t("changed", { user, field });
  const value = [after ?? []].flat().join(", ");
  if (!value) return t("emptied", { user, field: t(short) });
  return t("set", { user, field: t(short), value: valueText(short, value) });
}

function EventRow({
  event: { time, commit },
  text,
}: {
  readonly event: IssueEvent;
  readonly text: string;
}): JSX.Element {
  return (
    <li class="issue-event">
      {text} {commit && t("byCommit", { model: commit.model, n: commit.revision })}
      <small>
        <Time at={time} />
      </small>
    </li>
  );
}

/** The text with its mentions set apart. */
function withMentions({ text, mentions }: Comment): (string | JSX.Element)[] {
  const names = mentions.toSorted((a, b) => b.length - a.length);
  const parts: (string | JSX.Element)[] = [];
  let from = 0;
  for (const { index } of text.matchAll(/@/g)) {
    const name = index >= from && names.find((each) => text.startsWith(each, index + 1));
    if (!name) continue;
    parts.push(text.slice(from, index), <mark>@{name}</mark>);
    from = index + 1 + name.length;
  }
  return [...parts, text.slice(from)];
}

function CommentRow({
  project,
  issue,
  isManager,
  viewButton,
  onRemove,
  comment,
}: Props & { readonly comment: Comment }): JSX.Element {
  const [edited, setEdited] = useState<string>();
  const [enlarged, setEnlarged] = useState<string>();
  const path = issuesPath(project, issue.id, "comments", comment.id);
  const isOwn = comment.user === session.value?.user;
  const viewpoint = issue.viewpoints.find(({ id }) => id === comment.viewpoint);
  const actions = [
    { label: t("edit"), icon: Pencil, disabled: !isOwn, onSelect: () => setEdited(comment.text) },
    { label: t("remove"), icon: Trash2, danger: true, onSelect: () => onRemove(path) },
  ];
  const endEditing = (): void => setEdited(undefined);
  return (
    <li class="issue-comment">
      <header>
        <Avatar user={comment.user} size={18} />
        <strong>{comment.user}</strong>
        <small class="muted">
          <Time at={comment.time} />
          {comment.importedBy && ` · ${t("importedBy", { user: comment.importedBy })}`}
          {comment.modified && ` · ${t("edited")}`}
        </small>
        {(isOwn || isManager) && <Menu label={t("commentActions")} icon={Ellipsis} items={actions} iconOnly />}
      </header>
      <p class="issue-text">{withMentions(comment)}</p>
      {(viewpoint || comment.pictures.length > 0) && (
        <div class="issue-views">
          {viewpoint && viewButton(viewpoint)}
          {comment.pictures.map(({ hash }) => (
            <div key={hash} class="issue-view">
              <button type="button" onClick={() => setEnlarged(hash)}>
                <Picture project={project} issue={issue.id} hash={hash} />
              </button>
            </div>
          ))}
        </div>
      )}
      {enlarged !== undefined && (
        <Dialog title={t("picture")} wide onClose={() => setEnlarged(undefined)}>
          <Picture project={project} issue={issue.id} hash={enlarged} side={FULL_SIDE} />
        </Dialog>
      )}
      {edited !== undefined && (
        <FormDialog
          title={t("edit")}
          action={t("save")}
          onSubmit={() => api("PATCH", path, { body: { text: edited } }).then(endEditing)}
          onClose={endEditing}
        >
          <TextArea label={t("comment")} value={edited} onInput={setEdited} />
        </FormDialog>
      )}
    </li>
  );
}
