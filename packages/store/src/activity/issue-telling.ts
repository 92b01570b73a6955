import { type IssueAct, isOpen, type TopicFields } from "#issues";
import { say } from "#messages/activity";
import { CLOSED } from "#protocol";
import type { Told } from "./telling.ts";

/** A webhook's body has a limit, and the journal stays in memory. */
const MESSAGE_LENGTH = 2000;
/** The server's own notes. */
const UNTOLD_FIELDS = ["ties", "point"];

type Standing = Pick<TopicFields, "status" | "assignee">;

/** Takes all of a project's records of issues, in their order. */
export class IssueTelling {
  private readonly byNumber = new Map<number, Standing>();

  constructor(private readonly modelName: (id: string) => string | undefined) {}

  tell(act: IssueAct): Told | undefined {
    if (!("issue" in act)) return undefined;
    const { id, number, title: name } = act.issue;
    const before = act.kind === "issue-raised" ? act.topic : this.byNumber.get(number);
    // A recovery may have cut the record that raised it.
    if (!before) return undefined;
    const { status, assignee } = { ...before, ...(act.kind === "issue-changed" && act.set) };
    this.byNumber.set(number, { status, assignee });
    const told = (kind: Told["kind"], verb: string, more?: Partial<Told>): Told => {
      const detail = say("issue", { number, name: JSON.stringify(name), act: verb });
      return { kind, name, detail, issue: { id, number, status, assignee }, ...more };
    };
    switch (act.kind) {
      case "issue-raised":
        return told("issue.raised", "raised");
      case "issue-deleted":
        this.byNumber.delete(number);
        return told("issue.deleted", "deleted");
      case "issue-changed": {
        const { set, user, commit } = act;
        const fields = Object.keys(set).filter((field) => !UNTOLD_FIELDS.includes(field));
        if (fields.length === 0) return undefined;
        const cause = commit && { model: this.modelName(commit.model), revision: commit.revision };
        return told(...changeOf(before, { status, assignee }), { fields, ...(user && { user }), ...cause });
      }
      case "issue-commented":
      case "issue-comment-edited": {
        const { id: comment, text, mentions } = act.comment;
        const more = { comment, message: [...text].slice(0, MESSAGE_LENGTH).join(""), mentions: [...mentions] };
        return act.kind === "issue-commented"
          ? told("issue.commented", "commented", more)
          : told("issue.comment-changed", "commentChanged", more);
      }
      case "issue-comment-deleted":
        return told("issue.comment-deleted", "commentDeleted", { comment: act.id });
      default:
        return undefined;
    }
  }
}

function changeOf(before: Standing, after: Standing): [Told["kind"], string] {
  const [was, is] = [before, after].map(({ status }) => status.toLowerCase());
  if (was === is || (isOpen(before) && isOpen(after))) return ["issue.changed", "changed"];
  if (isOpen(after)) return ["issue.reopened", "reopened"];
  return is === CLOSED.toLowerCase() ? ["issue.closed", "closed"] : ["issue.resolved", "resolved"];
}
