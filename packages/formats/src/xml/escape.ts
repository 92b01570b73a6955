/** What XML 1.0 has no way to write, even as a character reference. */
const NOT_XML = /[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;
const MARKUP = /[&<>"\t\n\r\x85\u2028]/g;
const NAMED: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

export function fitsXml(text: string): boolean {
  return text.search(NOT_XML) < 0;
}

/**
 * For an attribute or an element. Tabs and line ends become references, which a parser leaves as they are. A character
 * that XML forbids becomes U+FFFD.
 */
export function escapeXml(text: string): string {
  return text.replace(NOT_XML, "\ufffd").replace(MARKUP, (mark) => NAMED[mark] ?? `&#${mark.charCodeAt(0)};`);
}
