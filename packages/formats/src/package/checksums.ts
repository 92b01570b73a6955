import { createHash } from "node:crypto";
import { say } from "#messages/exchange-files";
import type { Finding } from "#protocol";
import { toEightBit } from "../charset.ts";
import { packageFinding } from "./findings.ts";

/** In the form that `sha256sum -c` reads. */
export const CHECKSUM_FILE = "SHA256SUMS";

export function writeChecksums(sums: ReadonlyMap<string, string>): Buffer {
  return Buffer.from([...sums].map(([path, sum]) => `${sum}  ${path}\n`).join(""));
}

/** `changed` has the paths whose content differs. */
export function checkChecksums(
  list: Uint8Array,
  files: ReadonlyMap<string, Uint8Array>,
): { findings: Finding[]; changed: string[] } {
  const findings: Finding[] = [];
  const changed: string[] = [];
  const listed = new Set([CHECKSUM_FILE]);
  const lines = toEightBit(list)
    .bytes.toString()
    .split(/\r\n?|\n/);
  for (const [index, line] of lines.entries()) {
    if (line.trim() === "") continue;
    const [, sum, written] = /^([0-9a-f]{64}) [ *]?(?:\.\/)?(.+)$/is.exec(line) ?? [];
    if (!sum) {
      const message = say("badChecksumLine", { line: index + 1, checksumFile: CHECKSUM_FILE });
      return { findings: [...findings, packageFinding("Package.ChecksumList", message, "syntax")], changed };
    }
    const path = written.normalize("NFC");
    if (listed.has(path)) continue;
    listed.add(path);
    const bytes = files.get(path);
    if (!bytes) findings.push(missingFile(path));
    else if (createHash("sha256").update(bytes).digest("hex") !== sum.toLowerCase()) {
      changed.push(path);
      findings.push(packageFinding("Package.Checksum", say("checksumDiffers", { path })));
    }
  }
  for (const path of files.keys()) {
    if (!listed.has(path)) findings.push(packageFinding("Package.UnlistedFile", say("noChecksum", { path })));
  }
  return { findings, changed };
}

export function missingFile(path: string): Finding {
  return packageFinding("Package.MissingFile", say("listedMissing", { path }));
}
