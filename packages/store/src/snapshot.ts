import type { SnapshotRow } from "#model";
import type { Head } from "./chain.ts";
import { linesOf, sha256 } from "./entry.ts";
import { RevisionIndex } from "./revision-index.ts";

const VERSION = 2;
const CHECKSUM_LINE = 65;
/** Few calls of JSON.parse, and no string near the engine's limit. */
const ROWS_PER_LINE = 512;

/** A model at the end of one entry of its log, but for the imported file. A stored format: see docs/storage.md. */
export interface Snapshot {
  readonly model: string;
  readonly head: Head;
  readonly index: RevisionIndex;
  readonly rows: readonly SnapshotRow[];
}

const jsonLine = (value: unknown): Buffer => Buffer.from(`${JSON.stringify(value)}\n`);

export function encodeSnapshot({ model, head, index, rows }: Snapshot): Uint8Array {
  const indexed = index.toBytes();
  const { position, hash } = head;
  const header = { version: VERSION, model, revision: index.revision, position, hash, indexBytes: indexed.length };
  const pieces = [Buffer.alloc(CHECKSUM_LINE, "\n"), jsonLine(header), indexed];
  for (let i = 0; i < rows.length; i += ROWS_PER_LINE) pieces.push(jsonLine(rows.slice(i, i + ROWS_PER_LINE)));
  const bytes = Buffer.concat(pieces);
  bytes.write(sha256(bytes.subarray(CHECKSUM_LINE)));
  return bytes;
}

/** Throws if the snapshot is damaged, or of another version. */
export function decodeSnapshot(bytes: Uint8Array): Snapshot {
  const [checksum, headerLine] = linesOf(bytes);
  if (checksum?.toString() !== `${sha256(bytes.subarray(CHECKSUM_LINE))}\n`) throw new Error("its checksum is wrong");
  const { version, model, position, hash, indexBytes } = JSON.parse(headerLine.toString());
  if (version !== VERSION) throw new Error(`it has version ${version}, not ${VERSION}`);
  const indexStart = CHECKSUM_LINE + headerLine.length;
  const indexEnd = indexStart + indexBytes;
  const rows: SnapshotRow[] = [];
  for (const line of linesOf(bytes.subarray(indexEnd))) rows.push(...JSON.parse(line.toString()));
  return { model, head: { position, hash }, index: new RevisionIndex(bytes.subarray(indexStart, indexEnd)), rows };
}
