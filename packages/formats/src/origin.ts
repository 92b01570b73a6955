import { writeValue } from "./step/encode.ts";
import type { HeaderEntity, StepFile } from "./step/step-file.ts";
import type { Value } from "./step/value.ts";

/** The model, by its id, and the revision that a file was exported from. */
export interface ExportOrigin {
  readonly model: string;
  readonly revision: number;
  /** The file also holds entities that the revision has not, marked DELETED. */
  readonly deleted?: true;
}

/** An item of FILE_DESCRIPTION, since tools that save a file again drop its comments and rewrite FILE_NAME. */
const ORIGIN = /^Comment \[ifcsync model ([\w-]+) revision ([1-9]\d{0,14})( with deleted)?\]$/;

const matchOf = (item: Value): RegExpExecArray | null => (typeof item === "string" ? ORIGIN.exec(item) : null);

const descriptionOf = (file: StepFile): HeaderEntity | undefined =>
  file.header.find(({ keyword }) => keyword === "FILE_DESCRIPTION");

const itemsOf = ({ args: [items = null] }: HeaderEntity): Value[] =>
  Array.isArray(items) ? items : typeof items === "string" ? [items] : [];

export function exportedFrom(file: StepFile): ExportOrigin | undefined {
  const description = descriptionOf(file);
  const match = description && itemsOf(description).map(matchOf).findLast(Boolean);
  return match ? { model: match[1], revision: Number(match[2]), ...(match[3] && { deleted: true }) } : undefined;
}

/** Records the origin in what `file.write` gave, in place of any that the file came with. */
export function withOrigin(file: StepFile, pieces: readonly Uint8Array[], origin: ExportOrigin): Uint8Array[] {
  const item = `Comment [ifcsync model ${origin.model} revision ${origin.revision}${origin.deleted ? " with deleted" : ""}]`;
  const [start, end, text] = patchOf(file, item);
  const [head] = pieces;
  return [head.subarray(0, start), Buffer.from(text, "latin1"), head.subarray(end)].concat(pieces.slice(1));
}

function patchOf(file: StepFile, item: string): [start: number, end: number, text: string] {
  const description = descriptionOf(file);
  const whole = `${writeValue([item])},'2;1'`;
  if (!description) return [file.header[0].start, file.header[0].start, `FILE_DESCRIPTION(${whole});`];
  if (description.args.length === 0) {
    const inside = file.bytes.indexOf("(".charCodeAt(0), description.start) + 1;
    return [inside, inside, whole];
  }
  const [start, end] = description.bounds;
  const items = itemsOf(description);
  const intact = Array.isArray(description.args[0]) && items.length > 0 && !items.some(matchOf);
  if (intact) return [end - 1, end - 1, `,${writeValue(item)}`];
  return [start, end, writeValue([...items.filter((each) => !matchOf(each)), item])];
}
