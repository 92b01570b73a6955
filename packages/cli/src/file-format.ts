import { createReadStream } from "node:fs";
import { extname } from "node:path";
import { createInterface } from "node:readline";
import { UsageError } from "./failure.ts";
import { type Output, plural } from "./output.ts";

const FORMATS = ["ifc", "ifczip", "ifcxml"] as const;
const NOTES_SHOWN = 10;

export type FileFormat = (typeof FORMATS)[number];

export function formatOf(file: string): FileFormat {
  const format = FORMATS.find((each) => extname(file).toLowerCase() === `.${each}`);
  if (format) return format;
  throw new UsageError(`The extension picks the format: ${file} must end in .${FORMATS.join(" or .")}.`);
}

/** Passes on what a written ifcXML file says has no XML form, and returns all of it. Undefined for another format. */
export async function reportNoXmlForm(file: string, output: Output): Promise<string[] | undefined> {
  if (formatOf(file) !== "ifcxml") return undefined;
  const { readNoXmlFormNote } = await import("#formats");
  const notes: string[] = [];
  for await (const line of createInterface(createReadStream(file))) {
    const note = readNoXmlFormNote(line);
    if (note) notes.push(note);
  }
  if (notes.length === 0 || output.json) return notes;
  output.note(`No XML form for ${plural(notes.length, "value")}, which other programs will not see:`);
  for (const note of notes.slice(0, NOTES_SHOWN)) output.note(`  ${note}`);
  if (notes.length > NOTES_SHOWN) output.note("  The file has a comment on each, and --json lists them all.");
  return notes;
}
