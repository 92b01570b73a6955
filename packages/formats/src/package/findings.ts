import type { Finding } from "#protocol";
import { countReferences, type FileType, HEADER_PARTS, type HeaderField } from "./header.ts";
import type { ReadHeader } from "./read-header.ts";

const COUNTED = {
  FileCount: "model files",
  TextNumber: "text references",
  ImageNumber: "image references",
  AudioNumber: "audio references",
  VideoNumber: "video references",
  OthersNumber: "other references",
  TotalRefNumber: "references in all",
} as const;

export function packageFinding(rule: string, message: string, kind: Finding["kind"] = "structure"): Finding {
  return { severity: "error", kind, rule, instance: null, globalId: null, message };
}

/** The header against its schema, and against the files beside it. */
export function checkHeader(
  { header, faults }: ReadHeader,
  models: readonly { readonly path: string; readonly fileType: FileType }[],
  references: readonly string[],
): Finding[] {
  const findings = faults.map((fault) => packageFinding("BIMHeader.Form", `The header ${fault}.`, "schema"));
  const held = { FileCount: models.length, ...countReferences(references) };

  function check(field: HeaderField): [fault: string, kind: Finding["kind"]] | undefined {
    const text = header[field];
    if (text === undefined) return [`has no ${field}`, "schema"];
    if (field === "Author" || field === "Version") return undefined;
    const gives = `gives ${field} as ${JSON.stringify(text.slice(0, 40))}`;
    if (field === "FileType") {
      if (text !== "XML" && text !== "EXPRESS") return [`${gives}, and it must be XML or EXPRESS`, "schema"];
      const other = models.find(({ fileType }) => fileType !== text);
      return other && [`${gives}, but ${other.path} is ${other.fileType}`, "structure"];
    }
    const least = field === "FileCount" ? 1 : 0;
    if (!/^[+-]?\d+$/.test(text) || Number(text) < least) {
      return [`${gives}, and it must be a whole number from ${least}`, "schema"];
    }
    if (Number(text) === held[field]) return undefined;
    return [`counts ${Number(text)} ${COUNTED[field]} (${field}), but the package holds ${held[field]}`, "structure"];
  }

  for (const field of Object.values(HEADER_PARTS).flat()) {
    const found = check(field);
    if (found) findings.push(packageFinding(`BIMHeader.${field}`, `The header ${found[0]}.`, found[1]));
  }
  return findings;
}
