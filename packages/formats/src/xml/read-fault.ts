/** What is wrong with an ifcXML file, thrown where the line is not known. The reader adds it. */
export class XmlFault extends Error {}

/** A file's own text, short enough for a message. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > 80 ? `${text.slice(0, 80)}…` : text);
}
