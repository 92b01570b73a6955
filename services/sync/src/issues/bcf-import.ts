import { fewNotes, mergeTopic, type ReadTopics, readBcfTopics } from "#formats";
import type { Issues, KeptFile, Topic } from "#issues";
import { say } from "#messages/discussions";
import type { BcfImport, IssueElement, IssueSettings } from "#protocol";
import { type IssueScope, mentionedIn, putIssueFile, putTopics, type ServiceStore } from "#store";
import { elementsByGlobalId } from "./bcf-components.ts";

/** As in the API's schema of an issue. */
const MAX_ELEMENTS = 10_000;

/** Stores nothing until the whole file has been read. `ids` are those of the file's topics. */
export async function importBcf(
  store: ServiceStore,
  scope: IssueScope,
  bytes: Uint8Array,
): Promise<BcfImport & { ids: string[] }> {
  const time = store.environment.clock().toISOString();
  const { issues } = await store.projects.read(scope.project);
  const file = await readBcfTopics(bytes, { user: scope.actor.user, time }, issues.documents());
  const notes = [...file.notes];
  const elements = await findElements(store, scope.project, file.topics, notes);
  const held = heldHashes(issues);
  const topics = file.topics.map((topic) => ({
    ...topic,
    elements: elementsOf(topic, elements, notes),
    comments: topic.comments.map((comment) => ({
      ...comment,
      mentions: mentionedIn(scope, comment.text),
      importedBy: scope.actor.user,
    })),
    // A file from the top of an archive is with some topic already, though perhaps not with this archive's first.
    otherFiles: topic.otherFiles.filter(({ name, hash }) => !(name.startsWith("../") && held.has(hash))),
  }));
  for (const [hash, blob] of file.blobs) if (!held.has(hash)) await putIssueFile(scope, hash, blob);

  const returning = topics.flatMap(({ id, title }) => {
    const number = issues.deletedAs(id);
    return number === undefined ? [] : say("deletedIssueBack", { number, title: JSON.stringify(title) });
  });
  // By issue, since the merge runs again after a lost race.
  const disagreements = new Map<string, string[]>();
  const counts = await putTopics(scope, {
    topics,
    documents: newDocuments(issues, file),
    values: scope.actor.role === "manager" ? newValues(issues.settings, file.values) : undefined,
    merge(stored, incoming) {
      const own: string[] = [];
      disagreements.set(stored.id, own);
      return mergeTopic(stored, incoming, { user: scope.actor.user, time }, (note) => own.push(note));
    },
  });
  const all = [...returning, ...[...disagreements.values()].flat(), ...notes];
  return { ...counts, notes: fewNotes(all), ids: topics.map(({ id }) => id) };
}

const selectedIn = ({ viewpoints }: Topic): string[] =>
  viewpoints.flatMap(({ view }) => view.selection?.flatMap(({ globalId }) => globalId ?? []) ?? []);

async function findElements(
  store: ServiceStore,
  project: string,
  topics: readonly Topic[],
  notes: string[],
): Promise<Map<string, IssueElement[]>> {
  const globalIds = [...new Set(topics.flatMap(selectedIn))];
  const found = await elementsByGlobalId(store, project, globalIds);
  const missing = globalIds.filter((globalId) => !found.has(globalId));
  if (missing.length > 0) {
    const count = say("someSelected", { n: missing.length, all: globalIds.length });
    notes.unshift(say("unknownElements", { Count: count, missing: missing[0] }));
  }
  return found;
}

function elementsOf(topic: Topic, found: ReadonlyMap<string, IssueElement[]>, notes: string[]): IssueElement[] {
  const all = selectedIn(topic).flatMap((globalId) => found.get(globalId) ?? []);
  const elements = [...new Map(all.map((each) => [`${each.model} ${each.key}`, each])).values()];
  if (elements.length > MAX_ELEMENTS) {
    notes.push(say("manySelected", { id: topic.id, n: elements.length, listed: MAX_ELEMENTS }));
  }
  return elements.slice(0, MAX_ELEMENTS);
}

function heldHashes(issues: Issues): Set<string> {
  const files = issues.list().flatMap(({ otherFiles }): readonly KeptFile[] => otherFiles);
  return new Set([...files, ...issues.documents()].map(({ hash }) => hash));
}

/** The pictures of comments go out as documents, and are not to come back as such. */
function newDocuments(issues: Issues, { documents, topics }: ReadTopics): ReadTopics["documents"] {
  const comments = topics.flatMap(({ id }) => issues.find(id)?.comments ?? []);
  const pictures = new Set(comments.flatMap((comment) => comment.pictures.map(({ hash }) => hash)));
  return documents.filter(({ id, hash }) => !pictures.has(hash) && issues.findDocument(id)?.hash !== hash);
}

/** Without those that the project has in another case, as `OPEN` beside `Open`. */
function newValues(settings: IssueSettings, offered: Partial<IssueSettings>): Partial<IssueSettings> {
  const lists = Object.entries(settings).map(([name, ours]) => {
    const known = new Set(ours.map((value) => value.toLowerCase()));
    return [name, offered[name as keyof IssueSettings]?.filter((value) => !known.has(value.toLowerCase()))];
  });
  return Object.fromEntries(lists);
}
