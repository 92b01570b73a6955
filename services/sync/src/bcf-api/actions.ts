import { type IssueActor, mayChangeIssue, mayDeletePart, mayEditComment, type Stamp, type StoredIssue } from "#issues";

/** A project keeps its name, so nobody may `update` it. */
export const PROJECT_ACTIONS = ["createTopic", "createDocument"];
const CHANGES = ["update", "updateBimSnippet", "updateRelatedTopics", "updateDocumentReferences", "updateFiles"];

/** Without an issue, what the actor may do to any. */
export function topicActions(actor: IssueActor, issue?: StoredIssue): string[] {
  const mayChange = issue ? mayChangeIssue(actor, issue) : actor.role !== "viewer";
  return [
    "createComment",
    "createViewpoint",
    ...(mayChange ? CHANGES : []),
    ...(actor.role === "manager" ? ["delete"] : []),
  ];
}

export const partActions = (actor: IssueActor, part: Stamp): string[] => (mayDeletePart(actor, part) ? ["delete"] : []);

export function commentActions(actor: IssueActor, comment: Stamp): string[] {
  return [...(mayEditComment(actor, comment) ? ["update"] : []), ...partActions(actor, comment)];
}
