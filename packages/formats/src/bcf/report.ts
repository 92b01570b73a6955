import type { Readable } from "node:stream";
import type { View } from "#protocol";
import { type ZipEntry, zipFiles } from "../zip/zip.ts";
import { bytesEntry, versionEntry, xmlEntry } from "./entries.ts";
import { guidOf } from "./guids.ts";
import { leaf, tag } from "./tags.ts";
import { writeView } from "./write-view.ts";

export interface BcfComponent {
  /** Well formed, as the schema demands. */
  readonly globalId?: string;
  /** The element's id in the tool that made it. */
  readonly tag?: string;
}

export interface BcfTopic {
  /** The same identity gives the same GUID, by which other tools recognise a topic that they have. */
  readonly identity: string;
  readonly type: string;
  readonly title: string;
  readonly description: string;
  readonly label: string;
  readonly selection: readonly BcfComponent[];
}

export interface BcfReport {
  readonly fileName: string;
  /** The GlobalId of the IfcProject. */
  readonly project?: string;
  readonly author: string;
  readonly time: Date;
  readonly topics: readonly BcfTopic[];
}

/** Called for each topic that selects something, when its turn in the archive comes. */
type Draw = (topic: BcfTopic) => Promise<{ view: View; png?: Uint8Array }>;

const VIEWPOINT = "viewpoint.bcfv";
const SNAPSHOT = "snapshot.png";

/** A BCF 2.1 archive. */
export function writeBcf(report: BcfReport, draw?: Draw): Readable {
  return zipFiles(entriesOf(report, draw), report.time);
}

async function* entriesOf(report: BcfReport, draw: Draw | undefined): AsyncIterable<ZipEntry> {
  yield versionEntry("2.1");
  for (const [index, topic] of report.topics.entries()) {
    const guid = guidOf(topic.identity);
    if (topic.selection.length === 0) {
      yield xmlEntry(`${guid}/markup.bcf`, [markup(report, index, guid, "")]);
      continue;
    }
    const { view, png } = (await draw?.(topic)) ?? {};
    const Guid = guidOf(`${guid}/${VIEWPOINT}`);
    const viewpoint = tag("Viewpoints", { Guid }, leaf("Viewpoint", VIEWPOINT), leaf("Snapshot", png && SNAPSHOT));
    const selection = topic.selection.map(({ globalId, tag }) => ({ globalId, authoringToolId: tag }));
    yield xmlEntry(`${guid}/markup.bcf`, [markup(report, index, guid, viewpoint)]);
    yield xmlEntry(`${guid}/${VIEWPOINT}`, writeView("2.1", Guid, { ...view, selection }));
    if (png) yield bytesEntry(`${guid}/${SNAPSHOT}`, png);
  }
}

function markup(report: BcfReport, index: number, guid: string, viewpoint: string): string {
  const topic = report.topics[index];
  return tag(
    "Markup",
    {},
    tag("Header", {}, tag("File", { IfcProject: report.project }, leaf("Filename", report.fileName))),
    tag("Topic", { Guid: guid, TopicType: topic.type, TopicStatus: "Open" }, [
      leaf("Title", topic.title),
      leaf("Index", index + 1),
      leaf("Labels", topic.label),
      leaf("CreationDate", report.time.toISOString()),
      leaf("CreationAuthor", report.author),
      leaf("Description", topic.description),
    ]),
    viewpoint,
  );
}
