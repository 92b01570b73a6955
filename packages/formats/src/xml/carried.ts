import { say } from "#messages/reading";
import { writeValue } from "../step/encode.ts";
import type { Value } from "../step/value.ts";
import { quoted, XmlFault } from "./read-fault.ts";

/**
 * What has no XML form is carried as STEP text in a processing instruction, which validators and other readers pass
 * over. A comment before it says which value it is, and why.
 */
export const CARRIED = "ifcsync-step";
const CARRIED_STEP = /^#([1-9]\d{0,9})(?:\[(\d{1,3})\]=|=([\w!]+)(?=\())([ -~]+)$/;
const NOTE = /^<!-- No XML form: (.*) -->$/;

export function carriedValue(id: number, index: number, value: Value, place: string, reason: string): string {
  return carried(`#${id} ${place}: ${reason}`, `#${id}[${index}]=${writeValue(value)}`);
}

export function carriedInstance(id: number, keyword: string, args: Value[], reason: string): string {
  return carried(`#${id} ${keyword}: ${reason}`, `#${id}=${keyword}${writeValue(args)}`);
}

export function noXmlFormNote(text: string): string {
  return `<!-- No XML form: ${text.replace(/-(?=-)|[^ -~]/g, "_")} -->\n`;
}

/** What a line of a written file says has no XML form, if it is such a line. */
export function readNoXmlFormNote(line: string): string | undefined {
  return NOTE.exec(line)?.[1];
}

/** One attribute by its `index`, or all those of an instance of the class `keyword`. */
export function readCarried(body: string): { id: string; index: number; keyword: string | undefined; step: string } {
  const parts = CARRIED_STEP.exec(body.trim());
  if (!parts) throw new XmlFault(say("badInstruction", { carried: CARRIED, body: quoted(body) }));
  return { id: parts[1], index: Number(parts[2]), keyword: parts[3], step: parts[4] };
}

function carried(note: string, step: string): string {
  const hex = (mark: string): string => `\\X\\${mark.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`;
  return `${noXmlFormNote(note)}<?${CARRIED} ${step.replace(/[^ -=?-~]/g, hex)}?>\n`;
}
