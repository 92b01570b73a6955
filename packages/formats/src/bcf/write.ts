import { posix } from "node:path";
import type { Readable } from "node:stream";
import type { DocumentReference, IssueDocument, KeptFile, Topic, TopicViewpoint } from "#issues";
import type { Camera, IssueSettings, View } from "#protocol";
import { type ZipEntry, zipFiles } from "../zip/zip.ts";
import { ArchivePaths } from "./archive-paths.ts";
import { bytesEntry, versionEntry, xmlEntry } from "./entries.ts";
import { type Extensions, projectEntries } from "./extensions.ts";
import { asGuid, guidOf, ifcGuid, madeViewpointId } from "./guids.ts";
import { type BcfVersion, leaf, list, tag } from "./tags.ts";
import { DEFAULT_TYPE, type ViewpointFiles, writeMarkup } from "./write-markup.ts";
import { writeView } from "./write-view.ts";

export interface WrittenTopics {
  readonly version: BcfVersion;
  readonly project: { readonly id: string; readonly name: string };
  readonly time: Date;
  readonly topics: readonly Topic[];
  /** BCF 2.1 can only hold those that a topic refers to. */
  readonly documents: readonly IssueDocument[];
  readonly values: IssueSettings;
  readonly users: readonly string[];
  readBlob(hash: string): Promise<Uint8Array>;
  /** Called for a view that lacks a camera or a snapshot, when its turn in the archive comes. */
  draw(topic: Topic, viewpoint: TopicViewpoint): Promise<{ view: View; png?: Uint8Array }>;
}

/** BCF 3.0 demands a camera, also where there is nothing to aim it at. */
const CAMERA_AT_ORIGIN: Camera = {
  kind: "perspective",
  position: [0, -30, 0],
  direction: [0, 1, 0],
  up: [0, 0, 1],
  fieldOfView: 60,
};

export function writeBcfTopics(written: WrittenTopics): Readable {
  return zipFiles(entriesOf(written), written.time);
}

async function* entriesOf(written: WrittenTopics): AsyncIterable<ZipEntry> {
  const { version, project, topics } = written;
  const paths = new ArchivePaths();
  const documents = new Map(written.documents.map((document) => [asGuid(document.id), document]));
  const blobs = (): ZipEntry[] =>
    paths.takeUnwritten().map(({ path, hash }) => ({ path, read: async () => [await written.readBlob(hash)] }));

  yield versionEntry(version);
  yield* projectEntries(version, asGuid(project.id), project.name, extensionsOf(written));
  for (const topic of topics) {
    const folder = asGuid(topic.id);
    const viewpoints: ViewpointFiles[] = [];
    for (const viewpoint of viewpointsOf(topic)) {
      const { files, entries } = await viewpointEntries(written, paths, topic, viewpoint, viewpoints.length === 0);
      viewpoints.push(files);
      yield* entries;
    }
    const placed = withPlacedFiles(version, topic, paths, documents);
    yield xmlEntry(`${folder}/markup.bcf`, [writeMarkup(version, placed, viewpoints)]);
    yield* blobs();
  }
  if (version === "2.1" || documents.size === 0) return;
  const listed = Array.from(documents, ([Guid, { name, hash, description }]) => {
    paths.place("Documents", Guid, hash);
    return tag("Document", { Guid }, leaf("Filename", name.trim() || Guid), leaf("Description", description));
  });
  yield xmlEntry("documents.xml", [tag("DocumentInfo", {}, list("Documents", listed))]);
  yield* blobs();
}

/** Some tools refuse a value that the file does not list. */
function extensionsOf({ topics, values, users, version }: WrittenTopics): Extensions {
  const all = (given: readonly string[], used: (topic: Topic) => readonly (string | null | undefined)[]) =>
    [...new Set([...given, ...topics.flatMap(used)])].flatMap((value) => (value?.trim() ? value : []));
  return {
    types: all(values.types, ({ type }) => [type ?? (version === "3.0" ? DEFAULT_TYPE : null)]),
    statuses: all(values.statuses, ({ status }) => [status]),
    priorities: all(values.priorities, ({ priority }) => [priority]),
    labels: all(values.labels, ({ labels }) => labels),
    stages: all(values.stages, ({ stage }) => [stage]),
    snippetTypes: all([], ({ snippet }) => [snippet?.type]),
    users: all(users, (topic) => [
      topic.assignee,
      ...[topic.created, topic.modified, ...topic.comments.flatMap((each) => [each, each.modified])].map(
        (stamp) => stamp?.user,
      ),
    ]),
  };
}

/** A selection is the only way in which BCF names a topic's elements. */
function viewpointsOf(topic: Topic): readonly TopicViewpoint[] {
  const keys = new Set([...topic.elements, ...topic.findings].flatMap(({ key }) => ifcGuid(key) ?? []));
  if (keys.size === 0 || topic.viewpoints.some(({ view }) => view.selection?.length)) return topic.viewpoints;
  const made = { id: madeViewpointId(topic.id), ...topic.created, view: {}, revisions: {} };
  const [first = made, ...others] = topic.viewpoints;
  const selection = Array.from(keys, (globalId) => ({ globalId }));
  return [{ ...first, view: { ...first.view, selection } }, ...others];
}

async function viewpointEntries(
  written: WrittenTopics,
  paths: ArchivePaths,
  topic: Topic,
  stored: TopicViewpoint,
  isFirst: boolean,
): Promise<{ files: ViewpointFiles; entries: ZipEntry[] }> {
  const { id, snapshot, source, index } = stored;
  const folder = asGuid(topic.id);
  const { view, png } = stored.view.camera && snapshot ? { view: stored.view } : await written.draw(topic, stored);
  // Tools that know only one viewpoint look for it under these names.
  const named = (given: string | undefined, stem: string, extension: string): string =>
    given ? posix.basename(given.replaceAll("\\", "/")) : `${stem}${isFirst ? "" : `-${asGuid(id)}`}.${extension}`;
  const files: { viewpoint?: string; snapshot?: string } = {};
  const entries: ZipEntry[] = [];

  const bitmaps = (stored.bitmaps ?? []).map(({ picture, format, reference, ...bitmap }) => {
    const name = reference ?? `bitmap.${format}`;
    return { ...bitmap, type: format, reference: picture ? paths.place(folder, name, picture.hash) : name };
  });
  if (bitmaps.length > 0 || Object.values(view).some(Boolean)) {
    const camera = view.camera ?? (written.version === "3.0" ? CAMERA_AT_ORIGIN : undefined);
    files.viewpoint = paths.place(folder, named(source?.viewpoint, "viewpoint", "bcfv"));
    const xml = writeView(written.version, asGuid(source?.guid ?? id), { ...view, camera }, bitmaps);
    entries.push(xmlEntry(posix.join(folder, files.viewpoint), xml));
  }
  if (snapshot) files.snapshot = paths.place(folder, named(source?.snapshot, "snapshot", snapshot.type), snapshot.hash);
  else if (png) {
    files.snapshot = paths.place(folder, named(undefined, "snapshot", "png"));
    entries.push(bytesEntry(posix.join(folder, files.snapshot), png));
  }
  return { files: { id, index, ...files }, entries };
}

/** With the paths that its files have in this archive. BCF has no pictures in comments, so those become documents. */
function withPlacedFiles(
  version: BcfVersion,
  topic: Topic,
  paths: ArchivePaths,
  documents: Map<string, IssueDocument>,
): Topic {
  const folder = asGuid(topic.id);
  const place = ({ name, hash }: KeptFile): string => paths.place(folder, name, hash);
  const pictures = topic.comments.flatMap(({ user, pictures }) =>
    pictures.map(({ hash, type }): DocumentReference => {
      const id = guidOf(hash);
      if (!documents.has(id)) documents.set(id, { id, name: `picture-${hash.slice(0, 8)}.${type}`, hash, size: 0 });
      return { document: id, description: `Picture in a comment by ${user}` };
    }),
  );
  const documentReferences = [...topic.documentReferences, ...pictures].map((reference) => {
    const document = version === "2.1" && reference.document && documents.get(asGuid(reference.document));
    if (!document) return reference;
    return { ...reference, url: place({ ...document, name: `../${document.name.replace(/[/\\]/g, "_")}` }) };
  });
  const { snippet } = topic;
  const placed = {
    ...topic,
    documentReferences,
    files: topic.files.map((each) => (each.file ? { ...each, reference: place(each.file) } : each)),
    snippet: snippet?.file ? { ...snippet, reference: place(snippet.file) } : snippet,
  };
  for (const file of topic.otherFiles) place(file);
  return placed;
}
