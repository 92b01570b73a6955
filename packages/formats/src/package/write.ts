import { createHash } from "node:crypto";
import { posix } from "node:path";
import type { Readable } from "node:stream";
import { say } from "#messages/exchange-files";
import { problemError } from "#protocol";
import { type ZipEntry, zipFiles } from "../zip/zip.ts";
import { CHECKSUM_FILE, writeChecksums } from "./checksums.ts";
import { countReferences, type FileType, HEADER_FILE, writeHeader } from "./header.ts";
import { MANIFEST_FILE, MANIFEST_VERSION, type Manifest, type PackageOrigin } from "./manifest.ts";
import { type PackagedMilestone, packagedMilestone } from "./milestone.ts";

const ATTACHMENT_FOLDER = "attachments";
/** File systems take 255 bytes, and a number or an extension may follow. */
const MAX_STEM_BYTES = 200;

export interface ModelToPack {
  readonly name: string;
  /** The file, already of the package's file type, or what makes it when its turn comes. */
  readonly pieces: Iterable<Uint8Array> | (() => Promise<Iterable<Uint8Array>>);
  /** What its raw 8-bit text is read as. */
  readonly encoding?: string;
  readonly origin?: PackageOrigin;
  /** Each is read when its turn comes. */
  readonly attachments: readonly { readonly name: string; read(): Promise<Uint8Array> }[];
}

export interface PackageToWrite {
  readonly author: string;
  readonly version: string;
  readonly fileType: FileType;
  readonly project?: string;
  readonly milestone?: PackagedMilestone;
  readonly models: readonly ModelToPack[];
}

/** The same content gives the same bytes. Several models get a folder each, so that each has its own attachments. */
export function writePackage({ author, version, fileType, project, milestone, models }: PackageToWrite): Readable {
  if (models.length === 0) throw problemError("bad-request", say("emptyPackage"));
  const freePath = pathGiver([HEADER_FILE, MANIFEST_FILE, CHECKSUM_FILE, "BIMHeader.ifc", "BIMHeader.ifcxml"]);
  const content: ZipEntry[] = [];
  const listed = models.map(({ name, pieces, encoding, origin, attachments }) => {
    const folder = models.length > 1 ? `${freePath("", name, "")}/` : "";
    const path = freePath(folder, name, fileType === "XML" ? ".ifcxml" : ".ifc");
    content.push({ path, read: async () => (typeof pieces === "function" ? pieces() : pieces) });
    const files = attachments.map(({ name, read }) => {
      const extension = /(?<=.)\.\w{1,16}$/.exec(name)?.[0] ?? "";
      const stem = name.slice(0, name.length - extension.length);
      const path = freePath(posix.join(folder, ATTACHMENT_FOLDER, "/"), stem, extension);
      content.push({ path, read: async () => [await read()] });
      return { path, name };
    });
    return { name, path, encoding, origin, attachments: files };
  });

  // Parsing gives the keys one order, and drops those that change later, such as what supersedes it.
  const fixed = milestone && packagedMilestone.parse(milestone);
  const manifest: Manifest = { version: MANIFEST_VERSION, project, models: listed, milestone: fixed };
  const counts = countReferences(listed.flatMap(({ attachments }) => attachments.map(({ path }) => path)));
  const header = writeHeader({
    Author: author,
    Version: version,
    FileType: fileType,
    FileCount: models.length,
    ...counts,
  });
  const entries: ZipEntry[] = [
    { path: HEADER_FILE, read: async () => [header] },
    { path: MANIFEST_FILE, read: async () => [Buffer.from(`${JSON.stringify(manifest, null, 2)}\n`)] },
    ...content,
  ];
  const hashes = new Map(entries.map(({ path }) => [path, createHash("sha256")]));
  const sums = (): Map<string, string> => new Map([...hashes].map(([path, hash]) => [path, hash.digest("hex")]));
  return zipFiles([
    ...entries.map((entry) => ({ ...entry, onPiece: (piece: Uint8Array) => hashes.get(entry.path)?.update(piece) })),
    { path: CHECKSUM_FILE, read: async () => [writeChecksums(sums())] },
  ]);
}

/** Paths that unpack on Windows and macOS too, where case makes no difference. The manifest keeps the true names. */
function pathGiver(reserved: readonly string[]): (folder: string, stem: string, extension: string) => string {
  const taken = new Set(reserved.map((path) => path.toLowerCase()));
  return (folder, stem, extension) => {
    const short = new TextDecoder().decode(Buffer.from(stem.normalize("NFC")).subarray(0, MAX_STEM_BYTES), {
      stream: true,
    });
    const safe = short
      .replace(/[\p{C}/\\:*?"<>|]|^[. ]|[. ]$/gu, "_")
      // Devices on Windows, and what readers of zips skip as litter.
      .replace(/^(?=(con|prn|aux|nul|com\d|lpt\d|__MACOSX)?(\.|$))/i, "_")
      .replace(/^/, /^(thumbs\.db|desktop\.ini)$/i.test(short + extension) ? "_" : "");
    for (let copy = 1; ; copy++) {
      const path = `${folder}${safe}${copy > 1 ? ` (${copy})` : ""}${extension}`;
      if (taken.has(path.toLowerCase())) continue;
      taken.add(path.toLowerCase());
      return path;
    }
  };
}
