/** What a byte adds to a CRC when `zeros` bytes follow it. */
const tableFor = (zeros: number): Int32Array =>
  Int32Array.from({ length: 256 }, (_, byte) => {
    let crc = byte;
    for (let bit = 0; bit < 8 * (zeros + 1); bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0x82f63b78 : 0);
    return crc;
  });
const [T0, T1, T2, T3] = [0, 1, 2, 3].map(tableFor);

/** CRC-32C, which Node lacks. Four bytes a step, as every start reads the whole log. `before` is that of earlier bytes. */
export function crc32c(bytes: Uint8Array, start = 0, end = bytes.length, before = 0): number {
  let crc = ~before;
  let at = start;
  for (; at + 4 <= end; at += 4) {
    crc ^= bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24);
    crc = T3[crc & 255] ^ T2[(crc >>> 8) & 255] ^ T1[(crc >>> 16) & 255] ^ T0[crc >>> 24];
  }
  for (; at < end; at++) crc = T0[(crc ^ bytes[at]) & 255] ^ (crc >>> 8);
  return ~crc >>> 0;
}

/** A CRC as LevelDB stores it. */
export const masked = (crc: number): number => (((crc >>> 15) | (crc << 17)) + 0xa282ead8) >>> 0;

/** One write to LevelDB. Of those to the same key, the highest sequence counts. */
export interface Write {
  readonly key: string;
  readonly sequence: number;
  /** Absent for a deletion. */
  readonly value?: Buffer;
}

/** Reads LevelDB's little-endian fields in order, and throws RangeError past the end. */
export class Fields {
  at = 0;

  constructor(private readonly source: Buffer) {}

  get done(): boolean {
    return this.at >= this.source.length;
  }

  bytes(length: number): Buffer {
    if (this.at + length > this.source.length) throw new RangeError("A field runs past the end");
    this.at += length;
    return this.source.subarray(this.at - length, this.at);
  }

  fixed(length: number): number {
    return this.bytes(length).reduceRight((value, byte) => value * 256 + byte, 0);
  }

  varint(): number {
    for (let value = 0, weight = 1; ; weight *= 128) {
      const byte = this.source.readUInt8(this.at++);
      value += (byte & 127) * weight;
      if (byte < 128) return value;
    }
  }

  prefixed(): Buffer {
    return this.bytes(this.varint());
  }
}

/** Snappy's raw format, for a block whose checksum holds. */
export function uncompress(packed: Buffer): Buffer {
  const fields = new Fields(packed);
  const out = Buffer.alloc(fields.varint());
  for (let at = 0; !fields.done; ) {
    const tag = fields.fixed(1);
    const [kind, upper] = [tag & 3, tag >>> 2];
    if (kind === 0) {
      at += fields.bytes(1 + (upper < 60 ? upper : fields.fixed(upper - 59))).copy(out, at);
      continue;
    }
    const end = at + (kind === 1 ? 4 + (upper & 7) : 1 + upper);
    const distance = kind === 1 ? (upper >>> 3) * 256 + fields.fixed(1) : fields.fixed(kind === 2 ? 2 : 4);
    // Byte by byte, since a copy may overlap what it writes.
    for (; at < end; at++) out[at] = out[at - distance];
  }
  return out;
}
