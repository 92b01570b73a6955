import { isSameValue, type Stamp, type StoredIssue, type Topic, type TopicComment, type TopicFields } from "#issues";
import { say } from "#messages/exchange-files";
import { asGuid, guidOf, madeViewpointId } from "./guids.ts";
import { DEFAULT_TYPE, dateTime } from "./write-markup.ts";

/** What people change, and so may disagree on. */
const FIELDS = ["title", "description", "type", "status", "priority", "stage", "labels", "assignee", "due"] as const;
type Field = (typeof FIELDS)[number];

/**
 * What an issue becomes when a BCF file brings its topic again. A file does not say which state its writer began with,
 * so the issue's history tells a change of theirs from a value that is merely out of date. Nothing is removed because a
 * file lacks it, since most tools drop what they do not use. `note` hears of each disagreement.
 */
export function mergeTopic(
  stored: StoredIssue,
  incoming: Topic,
  importing: Stamp,
  note: (text: string) => void,
): Topic {
  const removed = new Set(stored.history.flatMap(({ item, after }) => (item && after === null ? asGuid(item) : [])));
  const isWanted = ({ id }: { id: string }): boolean => !removed.has(id);
  const known = new Set(stored.viewpoints.map(({ id }) => asGuid(id)));
  const isDiscussed = (id: string): boolean => incoming.comments.some(({ viewpoint }) => viewpoint === id);
  // A viewpoint never changes in BCF.
  const viewpoints = incoming.viewpoints
    .filter(isWanted)
    .filter(({ id }) => !known.has(id) && (id !== madeViewpointId(stored.id) || isDiscussed(id)));
  const selected = new Set(viewpoints.flatMap(({ view }) => view.selection?.map(({ globalId }) => globalId) ?? []));
  const elements = incoming.elements.filter(({ key }) => selected.has(key));
  const isNewer = timeOf(incoming) > timeOf(stored);
  const comments = incoming.comments
    .filter(isWanted)
    .map((comment) => (removed.has(comment.viewpoint ?? "") ? { ...comment, viewpoint: undefined } : comment));
  return {
    ...stored,
    ...changedFields(stored, incoming, importing.time, note),
    ...keptParts(stored, incoming, isNewer),
    elements: union(stored.elements, elements, ({ model, key }) => `${model} ${key}`).slice(0, 10_000),
    modified: isNewer ? incoming.modified : stored.modified,
    viewpoints: [...stored.viewpoints, ...viewpoints],
    comments: mergeComments(stored, comments, importing.user, note),
  };
}

const timeOf = ({ modified, created }: Topic): string => (modified ?? created).time;

/** As it would come back from a file. */
function comparable(field: Field, value: unknown): unknown {
  if (field === "type") return value ?? DEFAULT_TYPE;
  if (Array.isArray(value)) return [...new Set(value)].sort();
  if (typeof value !== "string") return null;
  return field === "due" ? Date.parse(dateTime(value) ?? "") : plainText(value) || null;
}

/** Without what XML or a text box changes unasked. */
const plainText = (text: string): string =>
  text
    .replace(/\r\n?/g, "\n")
    .replace(/[^\P{Cc}\n\t]|[\p{Cs}\ufffd-\uffff]/gu, "")
    .trim();

function changedFields(
  stored: StoredIssue,
  incoming: Topic,
  now: string,
  note: (text: string) => void,
): Partial<TopicFields> {
  const time = timeOf(incoming);
  const isTheirs = (field: Field, value: unknown): boolean =>
    isSameValue(comparable(field, value), comparable(field, incoming[field]));
  const differing = FIELDS.filter((field) => !isTheirs(field, stored[field])).map((field) => {
    const changes = stored.history.filter((event) => event.field === field);
    return {
      field,
      changed: changes.at(-1)?.time ?? "",
      wasOurs: changes.some(({ before }) => isTheirs(field, before)),
    };
  });
  const hasNewValue = differing.some(({ wasOurs }) => !wasOurs);
  const isLatest = time > timeOf(stored) && time <= now;
  const taken = differing.filter(({ field, changed, wasOurs }) => {
    const isCommented = incoming.comments.some((comment) => comment.time > changed);
    // An earlier value is meant only if nothing else explains the file's later date. People reopen with a comment.
    const isTaken = wasOurs
      ? isLatest && !hasNewValue && (field === "status" || !isCommented)
      : time >= timeOf(stored) || (time >= changed && time >= (stored.importedAsOf ?? ""));
    if (!isTaken) {
      const [ours, theirs] = [stored, incoming].map((topic) => JSON.stringify(topic[field]).slice(0, 80));
      note(say("keepsField", { number: stored.number, field, ours, theirs }));
    }
    return isTaken;
  });
  return Object.fromEntries(taken.map(({ field }) => [field, incoming[field]]));
}

function keptParts(stored: StoredIssue, incoming: Topic, isNewer: boolean): Partial<TopicFields> {
  const pictures = new Set(stored.comments.flatMap(({ pictures }) => pictures.map(({ hash }) => guidOf(hash))));
  const references = incoming.documentReferences.filter(({ document = "" }) => !pictures.has(document));
  const latest = <Value>(ours: Value | null, theirs: Value | null): Value | null =>
    isNewer ? (theirs ?? ours) : (ours ?? theirs);
  // The header that we write for an issue of our own names its models, and says nothing new when it comes back.
  const hasOwnHeader = stored.importedAsOf === undefined && stored.files.length === 0;
  return {
    index: latest(stored.index, incoming.index),
    snippet: latest(stored.snippet, incoming.snippet),
    referenceLinks: union(stored.referenceLinks, incoming.referenceLinks, (link) => link.trim()),
    relatedTopics: union(stored.relatedTopics, incoming.relatedTopics, asGuid),
    files: hasOwnHeader ? [] : union(stored.files, incoming.files, (each) => each.filename ?? each.ifcProject),
    documentReferences: union(stored.documentReferences, references, ({ document, url }) =>
      document ? asGuid(document) : url?.trim(),
    ),
    otherFiles: union(stored.otherFiles, incoming.otherFiles, ({ hash }) => hash),
  };
}

/** What someone wrote here stays theirs to edit, whatever a file says in their name. */
function mergeComments(
  { number, comments: ours }: StoredIssue,
  theirs: readonly TopicComment[],
  importer: string,
  note: (text: string) => void,
): TopicComment[] {
  const merged = new Map(ours.map((comment) => [asGuid(comment.id), comment]));
  for (const comment of theirs) {
    const known = merged.get(comment.id);
    const { text, mentions, modified } = comment;
    if (!known) merged.set(comment.id, comment);
    else if (modified && modified.time > (known.modified?.time ?? "") && plainText(text) !== plainText(known.text)) {
      if (known.user === importer)
        merged.set(comment.id, { ...known, text, mentions, modified, importedBy: undefined });
      else if (known.importedBy) merged.set(comment.id, { ...known, text, mentions, modified, importedBy: importer });
      else note(say("keepsComment", { number, id: known.id, user: known.user }));
    }
  }
  return [...merged.values()];
}

function union<Item>(ours: readonly Item[], theirs: readonly Item[], keyOf: (item: Item) => unknown): Item[] {
  const keys = new Set(ours.map(keyOf));
  return [...ours, ...theirs.filter((item) => !keys.has(keyOf(item)))];
}
