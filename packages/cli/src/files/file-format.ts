import { createReadStream } from "node:fs";
import { readFile } from "node:fs/promises";
import { extname } from "node:path";
import { createInterface } from "node:readline";
import { Readable } from "node:stream";
import { UsageError } from "../failure.ts";
import type { Output } from "../output.ts";
import { t } from "../texts/files.ts";
import { translated } from "../texts/language.ts";

const FORMATS = { ".ifc": "ifc", ".ifczip": "ifczip", ".ifcxml": "ifcxml", ".zip": "package" } as const;
const NOTES_SHOWN = 10;
const SLICE_BYTES = 1 << 20;

export type FileFormat = (typeof FORMATS)[keyof typeof FORMATS];

export interface PackageOptions {
  readonly fileType?: "EXPRESS" | "XML";
  readonly author?: string;
  readonly packageVersion?: string;
}

export function formatOf(file: string, { fileType, author, packageVersion }: PackageOptions = {}): FileFormat {
  const format = Object.entries(FORMATS).find(([extension]) => extname(file).toLowerCase() === extension)?.[1];
  if (format !== "package" && (fileType ?? author ?? packageVersion) !== undefined) {
    throw new UsageError(t("packageFlags"));
  }
  if (format) return format;
  throw new UsageError(t("modelExtension", { file, extensions: Object.keys(FORMATS).join(t("eitherOf")) }));
}

/** Passes on what a written ifcXML file says has no XML form, and returns all of it. Undefined for another format. */
export async function reportNoXmlForm(file: string, output: Output, fileType?: string): Promise<string[] | undefined> {
  if (formatOf(file) !== "ifcxml" && fileType !== "XML") return undefined;
  const { readNoXmlFormNote } = await import("#formats");
  const notes: string[] = [];
  for await (const { prefix, content } of xmlFilesOf(file)) {
    for await (const line of createInterface(content)) {
      const note = readNoXmlFormNote(line);
      if (note) notes.push(prefix + note);
    }
  }
  if (notes.length === 0 || output.json) return notes;
  output.note(t("noXmlForm", { n: notes.length }));
  for (const note of notes.slice(0, NOTES_SHOWN)) output.note(`  ${translated(note)}`);
  if (notes.length > NOTES_SHOWN) output.note(t("xmlComments"));
  return notes;
}

async function* xmlFilesOf(file: string): AsyncIterable<{ prefix: string; content: Readable }> {
  if (formatOf(file) === "ifcxml") return yield { prefix: "", content: createReadStream(file) };
  const { openArchive } = await import("#formats");
  for (const { name, read } of await openArchive(await readFile(file), { maxBytes: Number.POSITIVE_INFINITY })) {
    if (name.endsWith(".ifcxml")) yield { prefix: `${name}: `, content: Readable.from(slices(await read())) };
  }
}

/** A whole file may be longer than a string can be. */
function* slices(bytes: Buffer): Iterable<Buffer> {
  for (let at = 0; at < bytes.length; at += SLICE_BYTES) yield bytes.subarray(at, at + SLICE_BYTES);
}
