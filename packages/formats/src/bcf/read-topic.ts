import { posix } from "node:path";
import {
  type DocumentReference,
  type HeaderFile,
  type KeptFile,
  newTopic,
  type Snippet,
  type Stamp,
  type Topic,
  type TopicComment,
  type TopicViewpoint,
} from "#issues";
import { say } from "#messages/exchange-files";
import type { ArchiveEntry } from "../zip/archive.ts";
import type { BcfElement } from "./element.ts";
import { guidOf, plainGuid } from "./guids.ts";
import type { OpenedArchive } from "./opened-archive.ts";
import type { ReadDocuments } from "./read-documents.ts";
import { readViewpoint, type TopicFolder } from "./read-viewpoints.ts";

// As in the API's schema of an issue.
const WORD = 255;
const LONG_TEXT = 65_536;
const MAX_LABELS = 100;
/** Of each kind of part. A merge compares each with each. */
const MAX_PARTS = 2000;

/** Reads a `markup.bcf` of either version. `importing` stands in for an author or a date that is missing. */
export async function readTopic(
  archive: OpenedArchive,
  entry: ArchiveEntry,
  documents: ReadDocuments,
  importing: Stamp,
): Promise<Topic> {
  const folder = posix.dirname(entry.name);
  const markup = await archive.xml(entry, "Markup");
  const element = markup.required("Topic");
  const id = element.guid() ?? plainGuid(posix.basename(folder)) ?? element.refuse("<Topic> needs a Guid");
  const created = stampOf(element, "Creation", importing) ?? importing;
  const modified = stampOf(element, "Modified", created);
  const place = { archive, folder, id, created };
  const few = <Item>(what: string, items: Item[], max = MAX_PARTS): Item[] =>
    items.length <= max ? items : element.refuse(say("topicLimit", { n: items.length, what, max }), "too-large");
  const each = async <Part>(what: string, items: BcfElement[], read: (item: BcfElement) => Promise<Part> | Part) => {
    const parts: Part[] = [];
    for (const item of few(what, items)) parts.push(await read(item));
    return parts;
  };

  const viewpoints = await each(
    "viewpoints",
    [...markup.children("Viewpoints"), ...element.items("Viewpoints", "ViewPoint")],
    (item) => readViewpoint(place, item),
  );
  const comments = await each(
    "comments",
    [...markup.children("Comment"), ...element.items("Comments", "Comment")],
    (item) => readComment(place, item, viewpoints),
  );
  const labels = element.children("Labels").flatMap((each) => [each, ...each.children("Label")]);
  const snippet = element.child("BimSnippet");
  const topic = newTopic({
    id,
    created,
    modified,
    importedAsOf: (modified ?? created).time,
    title: element.text("Title") ?? "Untitled",
    description: element.prose("Description", LONG_TEXT),
    type: element.attribute("TopicType", WORD),
    status: element.attribute("TopicStatus", WORD),
    priority: element.text("Priority", WORD),
    stage: element.text("Stage", WORD),
    labels: few("labels", [...new Set(labels.flatMap((label) => label.content(WORD) ?? []))], MAX_LABELS),
    assignee: element.text("AssignedTo", WORD),
    due: element.zonedTime("DueDate"),
    index: element.index(),
    serverAssignedId: element.attribute("ServerAssignedId"),
    referenceLinks: few("links", element.items("ReferenceLinks", "ReferenceLink")).flatMap(
      (link) => link.content(LONG_TEXT) ?? [],
    ),
    relatedTopics: few("related", element.items("RelatedTopics", "RelatedTopic")).flatMap(
      (related) => related.guid() ?? [],
    ),
    files: await each("files", markup.child("Header")?.items("Files", "File") ?? [], (file) => readFile(place, file)),
    documentReferences: await each("documents", element.items("DocumentReferences", "DocumentReference"), (item) =>
      readReference(place, item, documents),
    ),
    snippet: snippet && (await readSnippet(place, snippet)),
    comments: withDistinctIds(comments),
    viewpoints: withDistinctIds(viewpoints),
  });
  archive.noteUnread(markup);
  return topic;
}

function stampOf(element: BcfElement, prefix: string, otherwise: Stamp): Stamp | undefined {
  const [user, time] = [element.text(`${prefix}Author`, WORD), element.time(`${prefix}Date`)];
  if (user === undefined && time === undefined) return undefined;
  // An unknown editor is not taken for the author.
  return { user: user ?? (prefix === "Modified" ? "" : otherwise.user), time: time ?? otherwise.time };
}

function readComment(topic: TopicFolder, element: BcfElement, viewpoints: readonly TopicViewpoint[]): TopicComment {
  const stamp = stampOf(element, "", topic.created) ?? topic.created;
  const text = element.prose("Comment", LONG_TEXT) ?? "";
  const id = element.guid() ?? guidOf(JSON.stringify([topic.id, stamp.user, element.time("Date"), text]));
  const wanted = plainGuid(element.child("Viewpoint")?.attribute("Guid") ?? "");
  const viewpoint = wanted && viewpoints.find((each) => each.id === wanted || each.source?.guid === wanted)?.id;
  if (wanted && !viewpoint) topic.archive.note(say("commentViewpoint", { id, wanted }));
  return { id, text, ...stamp, modified: stampOf(element, "Modified", stamp), mentions: [], pictures: [], viewpoint };
}

/** Some tools give one GUID to several comments or viewpoints. The later ones get their own, the same each time. */
function withDistinctIds<Part extends { readonly id: string }>(parts: readonly Part[]): Part[] {
  const counts = new Map<string, number>();
  return parts.map((part) => {
    const before = counts.get(part.id) ?? 0;
    counts.set(part.id, before + 1);
    return before === 0 ? part : { ...part, id: guidOf(`${part.id}/${before}`) };
  });
}

function isExternal(element: BcfElement): boolean | undefined {
  return element.flag("IsExternal") ?? element.flag("isExternal");
}

async function inner({ archive, folder }: TopicFolder, reference: string | undefined): Promise<KeptFile | undefined> {
  const entry = archive.find(folder, reference);
  return entry && archive.take(entry, posix.relative(`/${folder}`, `/${entry.name}`));
}

async function readFile(topic: TopicFolder, element: BcfElement): Promise<HeaderFile> {
  const reference = element.text("Reference", LONG_TEXT);
  return {
    ifcProject: element.attribute("IfcProject"),
    ifcSpatialStructureElement: element.attribute("IfcSpatialStructureElement"),
    isExternal: isExternal(element),
    filename: element.text("Filename"),
    date: element.zonedTime("Date"),
    reference,
    file: await inner(topic, reference),
  };
}

async function readSnippet(topic: TopicFolder, element: BcfElement): Promise<Snippet | undefined> {
  const reference = element.text("Reference", LONG_TEXT);
  const snippet = {
    type: element.attribute("SnippetType") ?? "",
    referenceSchema: element.text("ReferenceSchema", LONG_TEXT) ?? "",
    isExternal: isExternal(element),
  };
  return reference === undefined ? undefined : { ...snippet, reference, file: await inner(topic, reference) };
}

async function readReference(
  { archive, folder }: TopicFolder,
  element: BcfElement,
  documents: ReadDocuments,
): Promise<DocumentReference> {
  const common = { id: element.guid(), description: element.text("Description", LONG_TEXT) };
  const document = plainGuid(element.text("DocumentGuid") ?? "");
  if (document) {
    if (!documents.has(document)) archive.note(say("documentMissing", { document }));
    return { ...common, document };
  }
  const path = element.text("ReferencedDocument", LONG_TEXT);
  const external = isExternal(element);
  const entry = archive.find(folder, path);
  if (entry) return { ...common, document: await documents.add(entry) };
  if (path && !external && !URL.canParse(path)) archive.note(say("documentMissing", { document: path }));
  return { ...common, url: path ?? element.text("Url", LONG_TEXT), isExternal: path ? (external ?? false) : undefined };
}
