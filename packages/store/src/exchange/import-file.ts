import { describeReading, type ReadingNotes, readingNotes, type UnpackedModel } from "#formats";
import { say } from "#messages/exchange";
import { problemError } from "#protocol";
import type { ModelEntry } from "../catalog/control-record.ts";
import type { ModelHost } from "../models/model-host.ts";
import type { ImportRequest } from "./imports.ts";

const NAMES_SHOWN = 10;

export interface FileImport extends Pick<ImportRequest, "name" | "project" | "source" | "encoding" | "author"> {
  readonly attachmentBytes: number;
}

/** A model that came in no exchange package. The other files of its zip become its attachments. */
export async function importFile(
  store: ModelHost,
  { bytes, fileType, attachments }: UnpackedModel,
  { name, project, source, encoding, author, attachmentBytes }: FileImport,
): Promise<ModelEntry> {
  const large = attachments.find((file) => file.bytes.length > attachmentBytes);
  if (large) {
    const detail = say("zippedTooLarge", { path: large.path, n: large.bytes.length, limit: attachmentBytes });
    throw problemError("too-large", say("zipWithout", { Detail: detail }));
  }
  return store.importModel({
    name,
    project,
    source,
    author,
    bytes,
    // ifcXML has been decoded already.
    encoding: fileType === "XML" ? undefined : encoding,
    attachments: attachments.map((file) => ({ name: file.name, bytes: file.bytes })),
  });
}

export interface ImportNotes extends ReadingNotes {
  readonly attachments?: string[];
  readonly warnings: string[];
}

/** What the import of these models assumed, and what became of a zip's other files. The fields are the first model's. */
export async function importNotes(
  store: ModelHost,
  models: readonly ModelEntry[],
  zipped: UnpackedModel["attachments"] = [],
): Promise<ImportNotes> {
  const notes: ReadingNotes[] = [];
  for (const { id } of models) notes.push(readingNotes((await store.modelById(id)).state.file));
  const warnings = notes.flatMap((each, at) =>
    describeReading(each).map((line) => (models.length > 1 ? `${models[at].name}: ${line}` : line)),
  );
  if (zipped.length === 0) return { ...notes[0], warnings };
  const attachments = zipped.map(({ name }) => name);
  const more = attachments.length > NAMES_SHOWN ? say("andMore", { n: attachments.length - NAMES_SHOWN }) : "";
  warnings.push(say("nowAttachments", { attachments: attachments.slice(0, NAMES_SHOWN).join(", "), More: more }));
  return { ...notes[0], attachments, warnings };
}
