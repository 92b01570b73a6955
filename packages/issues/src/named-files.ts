import type { IssueAct } from "./records.ts";
import { picturesOf, type TopicFields } from "./topic.ts";

/** The hashes of the pictures, documents and kept files that a record names. */
export const filesNamedBy = (act: IssueAct): string[] => filesIn(act).map(({ hash }) => hash);

function filesIn(act: IssueAct): readonly { readonly hash: string }[] {
  switch (act.kind) {
    case "issue-raised":
      return [...picturesOf(act.topic), ...keptIn(act.topic)];
    case "issue-changed":
      return keptIn(act.set);
    case "issue-commented":
    case "issue-comment-edited":
      return act.comment.pictures;
    case "issue-viewpoint-set":
      return picturesOf({ comments: [], viewpoints: [act.viewpoint] });
    case "issue-document-set":
      return [act.document];
    default:
      return [];
  }
}

function keptIn({ files = [], snippet, otherFiles = [] }: Partial<TopicFields>): { readonly hash: string }[] {
  return [...[...files, snippet].flatMap((holder) => holder?.file ?? []), ...otherFiles];
}
