import type { StoredIssue, TopicComment, TopicEvent, TopicViewpoint } from "#issues";
import type { Comment, Issue, IssueEvent, IssueSummary, Viewpoint } from "#protocol";
import { isSameProject, type ServiceStore } from "#store";

const LISTS_WITH_MODELS = ["elements", "findings"];

export function shownComment(comment: TopicComment): Comment {
  const { id, text, user, time, modified, mentions, pictures, viewpoint, importedBy } = comment;
  return { id, text, user, time, modified, mentions: [...mentions], pictures: [...pictures], viewpoint, importedBy };
}

/** Issues as the API gives them: with models by name, and without those that have left the project. */
export class IssueShowing {
  constructor(
    private readonly store: ServiceStore,
    private readonly project: string,
  ) {}

  summary(issue: StoredIssue): IssueSummary {
    const { id, number, title, description, type, status, priority, stage, assignee, due, created } = issue;
    return {
      ...{ id, number, title, description, type, status, priority, stage, assignee, due, created },
      labels: [...issue.labels],
      elements: this.named(issue.elements),
      findings: this.named(issue.findings),
      clashes: [...issue.clashes],
      change: this.named(issue.change ? [issue.change] : [])[0],
      modified: issue.modified ?? created,
      commentCount: issue.comments.length,
      point: issue.point ? [...issue.point] : undefined,
      snapshot: issue.viewpoints.find(({ snapshot }) => snapshot)?.snapshot,
    };
  }

  whole(issue: StoredIssue): Issue {
    return {
      ...this.summary(issue),
      comments: issue.comments.map(shownComment),
      viewpoints: issue.viewpoints.map((each) => this.viewpoint(each)),
      history: issue.history.map((each) => this.event(each)),
    };
  }

  viewpoint({ id, view, snapshot, revisions, user, time }: TopicViewpoint): Viewpoint {
    const named = this.named(Object.entries(revisions).map(([model, revision]) => ({ model, revision })));
    const byName = Object.fromEntries(named.map(({ model, revision }) => [model, revision]));
    return { id, view, snapshot, revisions: byName, user, time };
  }

  private event({ commit, ...event }: TopicEvent): IssueEvent {
    const shown = (value: unknown): unknown =>
      LISTS_WITH_MODELS.includes(event.field) ? this.named(value as { model: string }[]) : value;
    const [before, after] = [shown(event.before), shown(event.after)];
    return { ...event, before, after, commit: this.named(commit ? [commit] : [])[0] };
  }

  private named<T extends { readonly model: string }>(items: readonly T[]): T[] {
    return items.flatMap((item) => {
      const entry = this.store.catalog.findModelById(item.model);
      return entry && isSameProject(entry.project, this.project) ? { ...item, model: entry.name } : [];
    });
  }
}
