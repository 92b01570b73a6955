import type { DocumentReference, HeaderFile, Snippet, Stamp, Topic, TopicComment } from "#issues";
import { asGuid, guidOf, ifcGuid } from "./guids.ts";
import { type BcfVersion, leaf, list, tag } from "./tags.ts";

/** BCF 3.0 demands a type. */
export const DEFAULT_TYPE = "Issue";
/** For a text that BCF 3.0 demands, and that another version let be blank. */
const UNKNOWN = "unknown";

export interface ViewpointFiles {
  readonly id: string;
  readonly viewpoint?: string;
  readonly snapshot?: string;
  readonly index?: number;
}

/** In BCF 2.1, a reference's `url` is also the path of a document in the archive. */
export function writeMarkup(version: BcfVersion, topic: Topic, viewpoints: readonly ViewpointFiles[]): string {
  const isOld = version === "2.1";
  const group = (name: string, items: string[]): string[] => (isOld ? items : [list(name, items)]);
  const comments = topic.comments.map((comment) => commentOf(version, comment));
  const views = viewpoints.map(({ id, viewpoint, snapshot, index }) =>
    tag(isOld ? "Viewpoints" : "ViewPoint", { Guid: asGuid(id) }, [
      leaf("Viewpoint", viewpoint),
      leaf("Snapshot", snapshot),
      leaf("Index", index),
    ]),
  );
  const files = topic.files.map((file) => fileOf(version, file));
  const links = topic.referenceLinks.map((link) => leaf("ReferenceLink", link));
  const labels = topic.labels.map((label) => leaf(isOld ? "Labels" : "Label", label));
  const references = topic.documentReferences.map((each) => referenceOf(version, topic, each));
  const related = topic.relatedTopics.map((id) => tag("RelatedTopic", { Guid: asGuid(id) }));
  const attributes = {
    Guid: asGuid(topic.id),
    ServerAssignedId: isOld ? undefined : topic.serverAssignedId,
    TopicType: topic.type ?? (isOld ? undefined : DEFAULT_TYPE),
    TopicStatus: topic.status,
  };
  const element = tag(
    "Topic",
    attributes,
    group("ReferenceLinks", links),
    demanded("Title", topic.title),
    leaf("Priority", topic.priority),
    leaf("Index", topic.index),
    group("Labels", labels),
    leaf("CreationDate", topic.created.time),
    demanded("CreationAuthor", topic.created.user),
    modifiedOf(topic.modified),
    leaf("DueDate", dateTime(topic.due)),
    leaf("AssignedTo", topic.assignee),
    leaf("Stage", topic.stage),
    leaf("Description", topic.description),
    topic.snippet ? snippetOf(version, topic.snippet) : "",
    group("DocumentReferences", references),
    group("RelatedTopics", related),
    isOld ? [] : [list("Comments", comments), list("Viewpoints", views)],
  );
  return tag("Markup", {}, list("Header", group("Files", files)), element, isOld ? [...comments, ...views] : []);
}

/** As XML Schema spells it. A day becomes its noon in UTC, which is that same day in nearly every zone. */
export function dateTime(text: string | null | undefined): string | undefined {
  if (!text) return undefined;
  if (/^\d{4}-\d\d-\d\d$/.test(text)) return `${text}T12:00:00Z`;
  if (/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d)$/.test(text)) return text;
  return new Date(/T[\d:.]+$/.test(text) ? `${text}Z` : text).toJSON() ?? undefined;
}

const demanded = (name: string, text: string): string => leaf(name, text) || leaf(name, UNKNOWN);

const external = (version: BcfVersion, value: boolean | undefined): Record<string, boolean | undefined> => ({
  [version === "2.1" ? "isExternal" : "IsExternal"]: value,
});

function modifiedOf(stamp: Stamp | undefined): string[] {
  return [leaf("ModifiedDate", stamp?.time), leaf("ModifiedAuthor", stamp?.user)];
}

function commentOf(version: BcfVersion, { id, time, user, text, viewpoint, modified }: TopicComment): string {
  return tag(
    "Comment",
    { Guid: asGuid(id) },
    leaf("Date", time),
    demanded("Author", user),
    leaf("Comment", text) || (version === "2.1" ? tag("Comment", {}) : ""),
    viewpoint ? tag("Viewpoint", { Guid: asGuid(viewpoint) }) : "",
    modifiedOf(modified),
  );
}

function fileOf(version: BcfVersion, file: HeaderFile): string {
  const attributes = {
    IfcProject: ifcGuid(file.ifcProject),
    IfcSpatialStructureElement: ifcGuid(file.ifcSpatialStructureElement),
    ...external(version, file.isExternal),
  };
  const date = leaf("Date", dateTime(file.date));
  return tag("File", attributes, leaf("Filename", file.filename), date, leaf("Reference", file.reference));
}

function snippetOf(version: BcfVersion, { type, reference, referenceSchema, isExternal }: Snippet): string {
  return tag(
    "BimSnippet",
    { SnippetType: type.trim() || UNKNOWN, ...external(version, isExternal) },
    demanded("Reference", reference),
    demanded("ReferenceSchema", referenceSchema),
  );
}

function referenceOf(version: BcfVersion, topic: Topic, reference: DocumentReference): string {
  const { id, document, url, description } = reference;
  if (version === "2.1") {
    const isExternal = document === undefined && (reference.isExternal ?? true) ? true : undefined;
    const parts = [leaf("ReferencedDocument", url), leaf("Description", description)];
    return tag("DocumentReference", { Guid: id && asGuid(id), isExternal }, parts);
  }
  return tag(
    "DocumentReference",
    { Guid: id ? asGuid(id) : guidOf(JSON.stringify([topic.id, document, url, description])) },
    document ? leaf("DocumentGuid", asGuid(document)) : leaf("Url", url),
    leaf("Description", description),
  );
}
