import { eachInSteps, inSlices } from "../steps.ts";
import type { ZipEntry } from "../zip/zip.ts";
import { type BcfVersion, leaf, tag } from "./tags.ts";

const DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>';

export function xmlEntry(path: string, xml: Iterable<string>): ZipEntry {
  const read = async (): Promise<Buffer[]> => {
    const lines = [DECLARATION];
    await inSlices(eachInSteps(xml, (line) => line && lines.push(line)));
    return [Buffer.from(`${lines.join("\n")}\n`)];
  };
  return { path, read };
}

export function bytesEntry(path: string, bytes: Uint8Array): ZipEntry {
  return { path, read: async () => [bytes] };
}

export function versionEntry(version: BcfVersion): ZipEntry {
  const detail = version === "2.1" ? leaf("DetailedVersion", version) : "";
  return xmlEntry("bcf.version", [tag("Version", { VersionId: version }, detail)]);
}
