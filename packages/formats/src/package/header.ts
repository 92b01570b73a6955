import { escapeXml } from "../xml/escape.ts";

/** The metadata of an exchange, from Appendix E of the standard. */

export const HEADER_FILE = "BIMHeader.xml";
export const HEADER_NAMESPACE = "http://www.cabr.com.cn/define";

export type FileType = "XML" | "EXPRESS";

/** Each part with its fields, in the order that both of the header's forms give them. */
export const HEADER_PARTS = {
  HeadInfo: ["Author", "Version"],
  ModelInfo: ["FileType", "FileCount"],
  ReferenceInfo: ["TextNumber", "ImageNumber", "AudioNumber", "VideoNumber", "OthersNumber", "TotalRefNumber"],
} as const;

export type HeaderField = (typeof HEADER_PARTS)[keyof typeof HEADER_PARTS][number];
export type ReferenceCounts = Record<(typeof HEADER_PARTS.ReferenceInfo)[number], number>;
/** As text, since a header that is read may hold anything. */
export type BimHeader = Partial<Record<HeaderField, string>>;

const EXTENSIONS = [
  ["TextNumber", /\.(txt|md|csv|tsv|rtf|pdf|ofd|docx?|xlsx?|pptx?|od[tsp]|wps|html?|xml|json|log)$/i],
  ["ImageNumber", /\.(png|jpe?g|gif|bmp|tiff?|webp|svg|hei[cf]|avif)$/i],
  ["AudioNumber", /\.(mp3|wav|flac|aac|m4a|og[ga]|opus|wma|amr|aiff?)$/i],
  ["VideoNumber", /\.(mp4|m4v|mov|avi|mkv|webm|wmv|flv|mpe?g|3gp|ogv)$/i],
] as const;

/** The standard names the kinds and does not define them. A file's extension decides. */
export function countReferences(names: readonly string[]): ReferenceCounts {
  const counts = { TextNumber: 0, ImageNumber: 0, AudioNumber: 0, VideoNumber: 0, OthersNumber: 0 };
  for (const name of names) counts[EXTENSIONS.find(([, pattern]) => pattern.test(name))?.[0] ?? "OthersNumber"]++;
  return { ...counts, TotalRefNumber: names.length };
}

export function writeHeader(values: Record<HeaderField, string | number>): Buffer {
  const parts = Object.entries(HEADER_PARTS).flatMap(([part, fields]) => [
    `  <${part}>`,
    ...fields.map((field) => `    <${field}>${escapeXml(String(values[field]))}</${field}>`),
    `  </${part}>`,
  ]);
  const lines = ['<?xml version="1.0" encoding="UTF-8"?>', `<BIMHeader xmlns="${HEADER_NAMESPACE}">`, ...parts];
  return Buffer.from(`${lines.join("\n")}\n</BIMHeader>\n`);
}
