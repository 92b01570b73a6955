import { z } from "zod";
import { say } from "#messages/edits";
import { CLOSED, type IssueSettings, issueSettings, OPEN, problemError, RESOLVED } from "#protocol";
import { ISSUE_KINDS, type IssueRecord } from "./records.ts";
import { TermIndex } from "./term-index.ts";
import { type IssueFilter, mentionTerm, searchFor, termsOf } from "./terms.ts";
import {
  guidKey,
  type IssueDocument,
  type StoredIssue,
  TOPIC_FIELDS,
  type TopicComment,
  type TopicEvent,
  type TopicViewpoint,
} from "./topic.ts";

export const DEFAULT_SETTINGS: IssueSettings = {
  types: ["Issue", "Clash", "Request", "Remark"],
  statuses: [OPEN, RESOLVED, CLOSED],
  priorities: ["Low", "Normal", "High", "Critical"],
  labels: [],
  stages: [],
};

interface HeldIssue extends StoredIssue {
  comments: TopicComment[];
  viewpoints: TopicViewpoint[];
  history: TopicEvent[];
}

const withId = <T>(): z.ZodType<T> => z.custom<T>((value) => typeof (value as { id?: unknown })?.id === "string");
const state = z.object({
  lastNumber: z.int(),
  settings: issueSettings,
  issues: z.array(withId<HeldIssue>()),
  documents: z.array(withId<IssueDocument>()),
  deleted: z.array(z.tuple([z.string(), z.int()])).optional(),
});
type State = z.infer<typeof state>;

/** What a project's records of issues add up to. An issue that it hands out changes with later records. */
export class Issues {
  readonly kinds = ISSUE_KINDS;
  readonly version = 1;
  readonly schema = state;
  settings = DEFAULT_SETTINGS;
  /** A deleted issue's number is not given again. */
  lastNumber = 0;
  private readonly byId = new Map<string, HeldIssue>();
  private readonly byNumber = new Map<number, HeldIssue>();
  private readonly documentsById = new Map<string, IssueDocument>();
  /** The numbers that deleted issues had, by their GUIDs. */
  private deleted = new Map<string, number>();
  /** Made at the first search, since most readers of a project's stream never search its issues. */
  private index?: TermIndex;

  get size(): number {
    return this.byId.size;
  }

  find(id: string): StoredIssue | undefined {
    return this.byId.get(guidKey(id));
  }

  /** The number of the issue with this GUID, if it was deleted and has not come back. */
  deletedAs(id: string): number | undefined {
    return this.deleted.get(guidKey(id));
  }

  /** By its GUID, or by its number. */
  require(id: string): StoredIssue {
    const found = this.find(id) ?? (/^\d+$/.test(id) ? this.byNumber.get(Number(id)) : undefined);
    if (found) return found;
    throw problemError("not-found", say("noSuchIssue", { id: JSON.stringify(id) }));
  }

  /** Oldest first. */
  list(): StoredIssue[] {
    return [...this.byNumber.values()];
  }

  /** Newest first, from the indexes. `below` is an issue's number. */
  *where(filter: IssueFilter, below = this.lastNumber + 1): Generator<StoredIssue> {
    if (!this.index) {
      this.index = new TermIndex();
      for (const issue of this.byNumber.values()) this.setTerms("add", issue);
    }
    const { terms, holds } = searchFor(filter);
    for (const number of this.index.withAll(terms, below)) {
      const issue = this.byNumber.get(number);
      if (issue && holds(issue)) yield issue;
    }
  }

  documents(): IssueDocument[] {
    return [...this.documentsById.values()];
  }

  findDocument(id: string): IssueDocument | undefined {
    return this.documentsById.get(guidKey(id));
  }

  apply(record: IssueRecord): void {
    if (record.kind === "issue-settings-set") this.settings = record.settings;
    else if (record.kind === "issue-document-set") this.documentsById.set(guidKey(record.document.id), record.document);
    else {
      const { id, number } = record.issue;
      this.lastNumber = Math.max(this.lastNumber, number);
      // A recovery may have cut the record that raised it, or the one that deleted it.
      const issue = this.byId.get(guidKey(id));
      if (record.kind === "issue-raised") {
        if (issue) this.remove(issue);
        this.deleted.delete(guidKey(id));
        const { topic } = record;
        this.add({ ...topic, number, comments: [...topic.comments], viewpoints: [...topic.viewpoints], history: [] });
      } else if (issue) this.change(issue, record);
    }
  }

  snapshot(): State {
    const { lastNumber, settings } = this;
    const deleted = [...this.deleted];
    return { lastNumber, settings, issues: [...this.byNumber.values()], documents: this.documents(), deleted };
  }

  restore({ lastNumber, settings, issues, documents, deleted }: State): void {
    this.deleted = new Map(deleted);
    this.lastNumber = lastNumber;
    this.settings = settings;
    for (const issue of issues) this.add(issue);
    for (const document of documents) this.documentsById.set(guidKey(document.id), document);
  }

  private change(issue: HeldIssue, record: IssueRecord): void {
    const stamp = { user: ("user" in record && record.user) || record.by, time: record.time };
    const note = (field: string, before: unknown, after: unknown, more: Partial<TopicEvent>): void => {
      issue.history.push({ ...stamp, field, before: before ?? null, after: after ?? null, ...more });
    };
    switch (record.kind) {
      case "issue-deleted":
        this.remove(issue);
        this.deleted.set(guidKey(issue.id), issue.number);
        break;
      case "issue-changed": {
        const { set, commit, modified } = record;
        // These two are the server's own work, and must not make the issue look newer than a colleague's answer.
        const fields = TOPIC_FIELDS.filter(
          (field) => field !== "point" && field !== "ties" && set[field] !== undefined,
        );
        for (const field of fields) note(field, issue[field], set[field], commit ? { commit } : {});
        const before = this.index && termsOf(issue);
        Object.assign(issue, set, (modified || fields.length > 0) && { modified: modified ?? stamp });
        if (before) this.replaceTerms(issue.number, before, termsOf(issue));
        break;
      }
      case "issue-commented":
        issue.comments.push(record.comment);
        for (const user of record.comment.mentions) this.index?.add(mentionTerm(user), issue.number);
        break;
      case "issue-comment-edited":
      case "issue-comment-deleted": {
        const [item, comment] = "id" in record ? [record.id, undefined] : [record.comment.id, record.comment];
        const before = mentionTermsOf(issue);
        note("comment", replace(issue.comments, item, comment)?.text, comment?.text, { item });
        this.replaceTerms(issue.number, before, mentionTermsOf(issue));
        break;
      }
      case "issue-viewpoint-set": {
        const item = record.viewpoint.id;
        if (!replace(issue.viewpoints, item, record.viewpoint)) note("viewpoint", null, item, { item });
        break;
      }
      case "issue-viewpoint-deleted": {
        const item = record.id;
        replace(issue.viewpoints, item, undefined);
        issue.comments = issue.comments.map((comment) => {
          const { viewpoint, ...rest } = comment;
          return viewpoint !== undefined && guidKey(viewpoint) === guidKey(item) ? rest : comment;
        });
        note("viewpoint", item, null, { item });
      }
    }
  }

  private add(issue: HeldIssue): void {
    this.byId.set(guidKey(issue.id), issue);
    this.byNumber.set(issue.number, issue);
    this.setTerms("add", issue);
  }

  private remove(issue: HeldIssue): void {
    this.byId.delete(guidKey(issue.id));
    this.byNumber.delete(issue.number);
    this.setTerms("remove", issue);
  }

  private setTerms(action: "add" | "remove", issue: StoredIssue): void {
    if (!this.index) return;
    for (const term of [...termsOf(issue), ...mentionTermsOf(issue)]) this.index[action](term, issue.number);
  }

  private replaceTerms(number: number, before: ReadonlySet<string>, after: ReadonlySet<string>): void {
    for (const term of before) if (!after.has(term)) this.index?.remove(term, number);
    for (const term of after) if (!before.has(term)) this.index?.add(term, number);
  }
}

const mentionTermsOf = ({ comments }: StoredIssue): Set<string> =>
  new Set(comments.flatMap(({ mentions }) => mentions.map(mentionTerm)));

/** Returns the one that had the id. Without one, the replacement is added. */
function replace<T extends { readonly id: string }>(items: T[], id: string, replacement: T | undefined): T | undefined {
  const found = items.findIndex((item) => guidKey(item.id) === guidKey(id));
  return items.splice(found < 0 ? items.length : found, 1, ...(replacement ? [replacement] : []))[0];
}
