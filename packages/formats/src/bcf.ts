import { createHash } from "node:crypto";
import type { Readable } from "node:stream";
import { eachInSteps, inSlices } from "./steps.ts";
import { escapeXml } from "./xml/escape.ts";
import { type ZipEntry, zipFiles } from "./zip.ts";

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

const DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n';
const COMPONENTS_PER_PIECE = 1000;
const VIEWPOINT = "viewpoint.bcfv";

/** A BCF 2.1 archive. */
export function writeBcf(report: BcfReport): Readable {
  return zipFiles(entriesOf(report), report.time);
}

function* entriesOf(report: BcfReport): Iterable<ZipEntry> {
  yield xmlEntry("bcf.version", [`<Version VersionId="2.1">${element("DetailedVersion", "2.1")}</Version>\n`]);
  for (const [index, topic] of report.topics.entries()) {
    const guid = guidOf(topic.identity);
    const viewpoint = topic.selection.length > 0 ? guidOf(`${guid}/${VIEWPOINT}`) : undefined;
    yield xmlEntry(`${guid}/markup.bcf`, [markup(report, index, guid, viewpoint)]);
    if (viewpoint) yield xmlEntry(`${guid}/${VIEWPOINT}`, visualization(viewpoint, topic.selection));
  }
}

function xmlEntry(path: string, xml: Iterable<string>): ZipEntry {
  const read = async (): Promise<Buffer[]> => {
    const pieces = [Buffer.from(DECLARATION)];
    await inSlices(eachInSteps(xml, (text) => pieces.push(Buffer.from(text)), 1));
    return pieces;
  };
  return { path, read };
}

function markup(report: BcfReport, index: number, guid: string, viewpoint: string | undefined): string {
  const topic = report.topics[index];
  return `<Markup>
  <Header><File${attribute("IfcProject", report.project)}>${element("Filename", report.fileName)}</File></Header>
  <Topic Guid="${guid}"${attribute("TopicType", topic.type)} TopicStatus="Open">
    ${element("Title", topic.title)}
    ${element("Index", String(index + 1))}
    ${element("Labels", topic.label)}
    ${element("CreationDate", report.time.toISOString())}
    ${element("CreationAuthor", report.author)}
    ${element("Description", topic.description)}
  </Topic>${viewpoint ? `\n  <Viewpoints Guid="${viewpoint}">${element("Viewpoint", VIEWPOINT)}</Viewpoints>` : ""}
</Markup>
`;
}

/** In pieces, since a finding on a material can select most of a model. */
function* visualization(guid: string, selection: readonly BcfComponent[]): Iterable<string> {
  const component = ({ globalId, tag }: BcfComponent): string =>
    `      <Component${attribute("IfcGuid", globalId)}>${element("AuthoringToolId", tag)}</Component>\n`;
  yield `<VisualizationInfo Guid="${guid}">\n  <Components>\n    <Selection>\n`;
  for (let at = 0; at < selection.length; at += COMPONENTS_PER_PIECE) {
    const piece = selection.slice(at, at + COMPONENTS_PER_PIECE);
    yield piece.map(component).join("");
  }
  yield '    </Selection>\n    <Visibility DefaultVisibility="true"/>\n  </Components>\n</VisualizationInfo>\n';
}

function element(name: string, text: string | undefined): string {
  return text === undefined ? "" : `<${name}>${escapeXml(text)}</${name}>`;
}

function attribute(name: string, text: string | undefined): string {
  return text === undefined ? "" : ` ${name}="${escapeXml(text)}"`;
}

/** Laid out as a name-based UUID, since some readers check the version and variant digits. */
function guidOf(name: string): string {
  const hex = createHash("sha1").update(name).digest("hex");
  return `${hex.slice(0, 8)}-${hex.slice(8, 12)}-5${hex.slice(13, 16)}-8${hex.slice(17, 20)}-${hex.slice(20, 32)}`;
}
