import { posix } from "node:path";
import type { IssueDocument, KeptFile, Stamp, Topic } from "#issues";
import { say } from "#messages/exchange-files";
import type { IssueSettings } from "#protocol";
import { quoted } from "../xml/read-fault.ts";
import { refuse } from "./element.ts";
import { readExtensions } from "./extensions.ts";
import { OpenedArchive } from "./opened-archive.ts";
import { ReadDocuments } from "./read-documents.ts";
import { readTopic } from "./read-topic.ts";

export interface ReadTopics {
  /** Their GUIDs differ, and are in lower case. */
  readonly topics: Topic[];
  readonly documents: IssueDocument[];
  readonly values: Partial<IssueSettings>;
  /** The pictures and files that they name, by hash. */
  readonly blobs: ReadonlyMap<string, Uint8Array>;
  /** What was missing, or could not be kept. */
  readonly notes: string[];
}

/** Reads a BCF 2.1 or 3.0 file whole, or refuses it. `known` are the documents that the project has. */
export async function readBcfTopics(
  bytes: Uint8Array,
  importing: Stamp,
  known: readonly IssueDocument[] = [],
): Promise<ReadTopics> {
  const archive = await OpenedArchive.open(bytes);
  await checkVersion(archive);
  const values = await readExtensions(archive);
  const documents = new ReadDocuments(archive, known);
  await documents.readList();

  const byFolder = new Map<string, Topic & { otherFiles: KeptFile[] }>();
  const paths = new Map<string, string>();
  for (const entry of archive.entries.filter(({ name }) => /\/markup\.bcf$/i.test(name))) {
    const topic = await readTopic(archive, entry, documents, importing);
    const other = paths.get(topic.id);
    if (other) refuse({ file: entry.name, line: 1 }, say("sameGuid", { other }));
    paths.set(topic.id, entry.name);
    byFolder.set(posix.dirname(entry.name), { ...topic, otherFiles: [] });
  }

  // A file that is in no topic's folder stays with the first topic.
  const [first] = byFolder.values();
  for (const entry of archive.unused()) {
    const [folder] = entry.name.split("/");
    const own = byFolder.get(folder);
    const name = own ? entry.name.slice(folder.length + 1) : `../${entry.name}`;
    if (!own && /\/.*\.bcfv$/i.test(entry.name)) archive.note(say("noTopic", { name: entry.name }));
    if (first) (own ?? first).otherFiles.push(await archive.keep(entry, name));
    else archive.note(say("noTopicToKeep", { name: entry.name }));
  }
  const { blobs, notes } = archive;
  return { topics: [...byFolder.values()], documents: documents.list(), values, blobs, notes };
}

async function checkVersion(archive: OpenedArchive): Promise<void> {
  const entry = archive.find(".", "bcf.version");
  const root = entry && (await archive.xml(entry, "Version"));
  const version = root?.attribute("VersionId") ?? root?.text("DetailedVersion") ?? "";
  if (/^(2\.1|3\.0)\b/.test(version)) return;
  root?.refuse(say("bcfVersion", { version: quoted(version) }));
}
