import type { Readable } from "node:stream";
import { type BcfVersion, writeBcfTopics } from "#formats";
import { guidKey, type HeaderFile, type IssueFilter, type StoredIssue, type Topic } from "#issues";
import { type IssueScope, readIssueFile } from "#store";
import { fileName } from "../http/download-name.ts";
import { drawView } from "./viewpoint-making.ts";

/** The issues that pass the filter, oldest first, as they are now. */
export async function exportBcf(scope: IssueScope, version: BcfVersion, filter: IssueFilter): Promise<Readable> {
  const { store, project } = scope;
  const { issues } = await store.projects.read(project);
  const topics = Array.from(issues.where(filter), (issue) => topicOf(scope, issue)).reverse();
  const named = topics.flatMap((topic) => topic.documentReferences.map(({ document = "" }) => guidKey(document)));
  const wanted = topics.length < issues.size ? new Set(named) : undefined;
  const members = store.catalog.members.list(project).filter(({ role }) => role !== "client");
  return writeBcfTopics({
    version,
    project: { id: project, name: project },
    time: store.environment.clock(),
    topics,
    documents: issues.documents().filter(({ id }) => wanted?.has(guidKey(id)) ?? true),
    values: issues.settings,
    users: members.map(({ user }) => user),
    readBlob: (hash) => readIssueFile(scope, hash),
    draw: async (topic, { view, snapshot }) =>
      (await drawView(scope, topic, { view, snapshot: !snapshot })) ?? { view },
  });
}

/** A copy, since an issue changes with later records while the file is written. */
function topicOf(scope: IssueScope, issue: StoredIssue): Topic {
  const hasOwnHeader = issue.importedAsOf === undefined && issue.files.length === 0;
  return {
    ...issue,
    comments: [...issue.comments],
    viewpoints: [...issue.viewpoints],
    serverAssignedId: issue.serverAssignedId ?? String(issue.number),
    files: hasOwnHeader ? modelFiles(scope, issue) : issue.files,
  };
}

/** Named as their exports are, so that another tool can tell which models to load. */
function modelFiles({ store }: IssueScope, { elements, findings }: Topic): HeaderFile[] {
  return [...new Set([...elements, ...findings].map(({ model }) => model))].flatMap((id) => {
    const model = store.catalog.findModelById(id);
    return model ? { filename: `${fileName(model.name)}.ifc` } : [];
  });
}
