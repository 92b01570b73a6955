import { say } from "#messages/exchange-files";
import type { Finding } from "#protocol";
import { countReferences, type FileType, HEADER_PARTS, type HeaderField } from "./header.ts";
import type { ReadHeader } from "./read-header.ts";

const COUNTED = {
  FileCount: say("modelFiles"),
  TextNumber: say("textReferences"),
  ImageNumber: say("imageReferences"),
  AudioNumber: say("audioReferences"),
  VideoNumber: say("videoReferences"),
  OthersNumber: say("otherReferences"),
  TotalRefNumber: say("allReferences"),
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
  const findings = faults.map((fault) => packageFinding("BIMHeader.Form", say("header", { Fault: fault }), "schema"));
  const held = { FileCount: models.length, ...countReferences(references) };

  function check(field: HeaderField): [fault: string, kind: Finding["kind"]] | undefined {
    const text = header[field];
    if (text === undefined) return [say("lacksField", { field }), "schema"];
    if (field === "Author" || field === "Version") return undefined;
    const gives = say("gives", { field, text: JSON.stringify(text.slice(0, 40)) });
    if (field === "FileType") {
      if (text !== "XML" && text !== "EXPRESS") return [say("badFileType", { Gives: gives }), "schema"];
      const other = models.find(({ fileType }) => fileType !== text);
      return other && [say("otherFileType", { Gives: gives, path: other.path, fileType: other.fileType }), "structure"];
    }
    const least = field === "FileCount" ? 1 : 0;
    if (!/^[+-]?\d+$/.test(text) || Number(text) < least) {
      return [say("badCount", { Gives: gives, least }), "schema"];
    }
    if (Number(text) === held[field]) return undefined;
    return [
      say("countDiffers", { count: Number(text), Counted: COUNTED[field], field, held: held[field] }),
      "structure",
    ];
  }

  for (const field of Object.values(HEADER_PARTS).flat()) {
    const found = check(field);
    if (found) findings.push(packageFinding(`BIMHeader.${field}`, say("header", { Fault: found[0] }), found[1]));
  }
  return findings;
}
