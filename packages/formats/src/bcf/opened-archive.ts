import { createHash } from "node:crypto";
import { posix } from "node:path";
import type { KeptFile } from "#issues";
import { say } from "#messages/exchange-files";
import { problemError } from "#protocol";
import { bounded, eachInSteps, inSlices } from "../steps.ts";
import { decodeXml, readXmlTree } from "../xml/read-tree.ts";
import { type ArchiveEntry, isZip, openArchive } from "../zip/archive.ts";
import { BcfElement, refuse } from "./element.ts";

/** Packed or unpacked. */
export const MAX_BCF_BYTES = 512 * 2 ** 20;
/** What is read from XML stays in memory with the project, unlike pictures and documents. */
const MAX_XML_BYTES = 64 * 2 ** 20;
const MAX_ELEMENTS_IN_A_FILE = 400_000;
const XML_NAME = /\.(bcf|bcfv|bcfp|version)$/i;
const MAX_NOTES = 100;

/** The files of a BCF archive. It knows which of them have been read, and holds those that are to be stored. */
export class OpenedArchive {
  /** By their SHA-256. */
  readonly blobs = new Map<string, Uint8Array>();
  private readonly noted = new Set<string>();
  private readonly exact = new Map<string, ArchiveEntry>();
  private readonly folded = new Map<string, ArchiveEntry>();
  private readonly used = new Set<ArchiveEntry>();
  private readonly kept = new Map<ArchiveEntry, string>();
  private xmlBytes = 0;

  private constructor(readonly entries: readonly ArchiveEntry[]) {
    for (const entry of entries) {
      this.exact.set(entry.name, entry);
      this.folded.set(entry.name.toLowerCase(), entry);
    }
  }

  static async open(bytes: Uint8Array): Promise<OpenedArchive> {
    if (!isZip(bytes)) {
      const cause = bytes.length === 0 ? say("emptyFile") : say("notZip");
      throw problemError("unreadable-file", say("notBcf", { Cause: cause }));
    }
    const entries = await openArchive(bytes, { maxBytes: MAX_BCF_BYTES });
    checkXmlBytes(entries.reduce((total, { name, size }) => total + (XML_NAME.test(name) ? size : 0), 0));
    // Someone who unpacks the file and zips its folder again puts everything one level down.
    const [version] = entries
      .filter(({ name }) => /(^|\/)bcf\.version$/i.test(name))
      .sort((a, b) => a.name.length - b.name.length);
    if (!version) throw problemError("unreadable-file", say("noBcfVersion"));
    const root = version.name.slice(0, -"bcf.version".length);
    const outside = entries.find(({ name }) => !name.startsWith(root));
    if (outside) throw problemError("unreadable-file", say("outsideRoot", { name: outside.name, root }));
    return new OpenedArchive(entries.map((entry) => ({ ...entry, name: entry.name.slice(root.length) })));
  }

  /** In any case and with either slash, as on Windows. */
  find(folder: string, reference: string | undefined): ArchiveEntry | undefined {
    if (reference === undefined) return undefined;
    const written = reference.replaceAll("\\", "/").normalize("NFC");
    const paths = [posix.join(folder, written), posix.join(".", written)];
    return paths.map((path) => this.exact.get(path) ?? this.folded.get(path.toLowerCase())).find(Boolean);
  }

  async xml(entry: ArchiveEntry, rootName: string): Promise<BcfElement> {
    this.xmlBytes += entry.size;
    checkXmlBytes(this.xmlBytes);
    this.used.add(entry);
    const source = decodeXml(await entry.read(), entry.name, refuse);
    const root = await inSlices(readXmlTree(source, entry.name, MAX_ELEMENTS_IN_A_FILE, refuse));
    if (root.name !== rootName) refuse(root, say("wrongRoot", { name: root.name, rootName }));
    return new BcfElement(root);
  }

  async keep(entry: ArchiveEntry, name: string): Promise<KeptFile> {
    let hash = this.kept.get(entry);
    if (hash === undefined) {
      const bytes = await entry.read();
      const digest = createHash("sha256");
      await inSlices(eachInSteps(bounded([bytes]), (piece) => digest.update(piece), 1));
      hash = digest.digest("hex");
      this.blobs.set(hash, bytes);
      this.kept.set(entry, hash);
    }
    return { name, hash, size: entry.size };
  }

  markUsed(entry: ArchiveEntry): void {
    this.used.add(entry);
  }

  /** Keeps a file that a part of the format names. */
  take(entry: ArchiveEntry, name: string): Promise<KeptFile> {
    this.markUsed(entry);
    return this.keep(entry, name);
  }

  unused(): ArchiveEntry[] {
    return this.entries.filter((entry) => !this.used.has(entry));
  }

  note(text: string): void {
    this.noted.add(text);
  }

  noteUnread(root: BcfElement): void {
    for (const part of root.unread()) this.note(say("leftOut", { Part: part }));
  }

  get notes(): string[] {
    return fewNotes([...this.noted]);
  }
}

export function fewNotes(notes: readonly string[]): string[] {
  if (notes.length <= MAX_NOTES + 1) return [...notes];
  return [...notes.slice(0, MAX_NOTES), say("moreNotes", { n: notes.length - MAX_NOTES })];
}

function checkXmlBytes(bytes: number): void {
  if (bytes <= MAX_XML_BYTES) return;
  const detail = say("bcfLarge", { max: MAX_XML_BYTES / 2 ** 20 });
  throw problemError("too-large", say("exportInParts", { Detail: detail }));
}
