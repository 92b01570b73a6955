import type { Write } from "../record.ts";
import type { ModelState } from "../state.ts";
import { type Margins, Period, type Version, type VersionText, type VersionVisitor } from "./period.ts";

/** Raise it too when the same commits would give other bytes, such as another spelling of an export. */
export const SEGMENT_VERSION = 1;

const [VERSION, FIRST, LAST, COUNT, HEAD_BYTES] = [0, 4, 8, 12, 16];
const [ID, REVISION, STEPS, KIND, WRITES_END, TEXT_END] = [0, 8, 12, 16, 20, 24];
export const ROW_BYTES = 28;
/** By a row's kind. The kind after these has its text. */
const WITHOUT_TEXT: readonly VersionText[] = [undefined, null, "imported"];

/** A finished period, which is read as it is stored. A stored format: see docs/internals/storage.md. */
export class Segment extends Period {
  readonly first: number;
  readonly revision: number;
  private readonly view: DataView;
  private readonly rowsEnd: number;

  constructor(
    model: ModelState,
    readonly bytes: Uint8Array,
  ) {
    super(model);
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    if (this.cell(VERSION) !== SEGMENT_VERSION) throw new Error(`The segment has version ${this.cell(VERSION)}`);
    this.first = this.cell(FIRST);
    this.revision = this.cell(LAST);
    this.rowsEnd = HEAD_BYTES + ROW_BYTES * this.cell(COUNT);
  }

  protected margins(): Margins {
    return this.json(this.startOf(this.rowsEnd), this.bytes.length);
  }

  protected eachAt(revision: number, visit: VersionVisitor): void {
    for (let row = HEAD_BYTES; row < this.rowsEnd; row += ROW_BYTES) {
      if (this.cell(row + REVISION) > revision) continue;
      const id = this.view.getFloat64(row + ID, true);
      const next = row + ROW_BYTES;
      const outdated =
        next < this.rowsEnd && this.view.getFloat64(next + ID, true) === id && this.cell(next + REVISION) <= revision;
      if (!outdated) visit(id, this.textOf(row), () => this.writesUpTo(row));
    }
  }

  private textOf(row: number): VersionText {
    const kind = this.cell(row + KIND);
    if (kind < WITHOUT_TEXT.length) return WITHOUT_TEXT[kind];
    return this.bytes.subarray(this.cell(row + WRITES_END), this.cell(row + TEXT_END));
  }

  private writesUpTo(last: number): Write[] {
    const writes: Write[][] = [];
    for (let row = last - ROW_BYTES * this.cell(last + STEPS); row <= last; row += ROW_BYTES) {
      writes.push(this.json(this.startOf(row), this.cell(row + WRITES_END)));
    }
    return writes.flat();
  }

  private startOf(row: number): number {
    return row === HEAD_BYTES ? this.rowsEnd : this.cell(row - ROW_BYTES + TEXT_END);
  }

  private cell(at: number): number {
    return this.view.getUint32(at, true);
  }

  private json<T>(start: number, end: number): T {
    return JSON.parse(Buffer.from(this.bytes.buffer, this.bytes.byteOffset + start, end - start).toString());
  }
}

export function packSegment(first: number, versions: ReadonlyMap<number, Version[]>, margins: Margins): Uint8Array {
  const rows = [...versions].sort(([a], [b]) => a - b).flatMap(([id, own]) => own.map((version) => ({ id, version })));
  const table = Buffer.alloc(HEAD_BYTES + ROW_BYTES * rows.length);
  table.writeUInt32LE(SEGMENT_VERSION, VERSION);
  table.writeUInt32LE(first, FIRST);
  table.writeUInt32LE(first + margins.nextIds.length - 1, LAST);
  table.writeUInt32LE(rows.length, COUNT);
  const pieces: Uint8Array[] = [];
  let end = table.length;
  const append = (piece: Uint8Array): number => {
    pieces.push(piece);
    end += piece.length;
    return end;
  };
  for (const [place, { id, version }] of rows.entries()) {
    const { revision, steps, writes, text } = version;
    const row = HEAD_BYTES + ROW_BYTES * place;
    const hasText = text instanceof Uint8Array;
    table.writeDoubleLE(id, row + ID);
    table.writeUInt32LE(revision, row + REVISION);
    table.writeUInt32LE(steps, row + STEPS);
    table.writeUInt32LE(hasText ? WITHOUT_TEXT.length : WITHOUT_TEXT.indexOf(text), row + KIND);
    table.writeUInt32LE(append(Buffer.from(writes)), row + WRITES_END);
    table.writeUInt32LE(hasText ? append(text) : end, row + TEXT_END);
  }
  return Buffer.concat([table, ...pieces, Buffer.from(JSON.stringify(margins))]);
}
