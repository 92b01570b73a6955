import { createHash } from "node:crypto";
import { atOnce, bounded, concatInSteps, eachInSteps, rangesInSteps, type Steps } from "#formats";
import { say } from "#messages/storage";
import { SEGMENT_VERSION, type SnapshotRow } from "#model";
import type { Head } from "../chain/chain.ts";
import { linesOf, sha256 } from "../chain/entry.ts";
import { RevisionIndex } from "../history/revision-index.ts";

const VERSION = 2;
const CHECKSUM_LINE = 65;
/** Few calls of JSON.parse, and no string near the engine's limit. */
const ROWS_PER_LINE = 512;

/** A stored segment of the past: its last revision, and its blob. */
export type SegmentRef = readonly [last: number, hash: string];

interface Header extends Head {
  readonly version: number;
  readonly model: string;
  /** Only of a branch, whose id is then in `model`: the revision of its fork. */
  readonly from?: number;
  readonly indexBytes: number;
  readonly past?: { readonly version: number; readonly segments: SegmentRef[] };
}

/** A model at the end of one entry of its log, but for the imported file. A stored format: see docs/internals/storage.md. */
export interface Snapshot {
  readonly model: string;
  readonly head: Head;
  readonly index: RevisionIndex;
  readonly rows: readonly SnapshotRow[];
  readonly segments?: readonly SegmentRef[];
}

const jsonLine = (value: unknown): Buffer => Buffer.from(`${JSON.stringify(value)}\n`);

export const encodeSnapshot = (snapshot: Snapshot): Uint8Array => atOnce(encodeSnapshotInSteps(snapshot));

/** The index is read in the first step, and may change after it. */
export function* encodeSnapshotInSteps({ model, head, index, rows, segments = [] }: Snapshot): Steps<Uint8Array> {
  const indexed = index.toBytes();
  const { position, hash } = head;
  const header = { version: VERSION, model, revision: index.revision, position, hash, indexBytes: indexed.length };
  const past = segments.length > 0 ? { version: SEGMENT_VERSION, segments } : undefined;
  const pieces = [jsonLine({ ...header, from: index.from || undefined, past }), indexed];
  yield* rangesInSteps(rows.length, (from, to) => pieces.push(jsonLine(rows.slice(from, to))), ROWS_PER_LINE);
  const checksum = createHash("sha256");
  yield* eachInSteps(bounded(pieces), (piece) => checksum.update(piece), 1);
  return yield* concatInSteps([Buffer.from(`${checksum.digest("hex")}\n`), ...pieces]);
}

/** Throws if the snapshot is damaged, or of another version. */
export function decodeSnapshot(bytes: Uint8Array): Snapshot {
  const { model, position, hash, from, indexBytes, indexStart, segments } = decodeHeader(bytes);
  const indexEnd = indexStart + indexBytes;
  const rows: SnapshotRow[] = [];
  for (const line of linesOf(bytes.subarray(indexEnd))) rows.push(...JSON.parse(line.toString()));
  return {
    model,
    head: { position, hash },
    index: new RevisionIndex(bytes.subarray(indexStart, indexEnd), from),
    rows,
    segments,
  };
}

/** Without decoding the rest. */
export function decodeSegments(bytes: Uint8Array, id: string): SegmentRef[] {
  const { model, segments } = decodeHeader(bytes);
  return model === id ? segments : [];
}

function decodeHeader(bytes: Uint8Array): Header & { indexStart: number; segments: SegmentRef[] } {
  const [checksum, headerLine] = linesOf(bytes);
  if (checksum?.toString() !== `${sha256(bytes.subarray(CHECKSUM_LINE))}\n`) throw new Error(say("wrongChecksum"));
  const header: Header = JSON.parse(headerLine.toString());
  if (header.version !== VERSION)
    throw new Error(say("snapshotVersion", { version: header.version, expected: VERSION }));
  const segments = header.past?.version === SEGMENT_VERSION ? header.past.segments : [];
  return { ...header, indexStart: CHECKSUM_LINE + headerLine.length, segments };
}
