import { crc32, deflateRawSync } from "node:zlib";

interface RawEntry {
  name: string | Buffer;
  content?: Buffer;
  flags?: number;
  method?: number;
  packed?: Buffer;
  size?: number;
}

/** A zip with names and fields that no careful writer would allow. Names are not marked as Unicode. */
export function rawZip(...entries: RawEntry[]): Buffer {
  const files: Buffer[] = [];
  const directory: Buffer[] = [];
  let offset = 0;
  for (const { content = Buffer.alloc(0), flags = 0, method = 8, ...entry } of entries) {
    const name = Buffer.from(entry.name);
    const packed = entry.packed ?? deflateRawSync(content);
    const sizes = longs(crc32(content), packed.length, entry.size ?? content.length);
    const fields = Buffer.concat([shorts(21, flags, method, 0, 0x21), sizes, shorts(name.length, 0)]);
    files.push(longs(0x04034b50), fields, name, packed);
    directory.push(longs(0x02014b50), shorts(21), fields, shorts(0, 0, 0), longs(0, offset), name);
    offset += 4 + fields.length + name.length + packed.length;
  }
  const listing = Buffer.concat(directory);
  const end = [
    longs(0x06054b50),
    shorts(0, 0, entries.length, entries.length),
    longs(listing.length, offset),
    shorts(0),
  ];
  return Buffer.concat([...files, listing, ...end]);
}

const shorts = (...values: number[]) => Buffer.from(Uint16Array.from(values).buffer);
const longs = (...values: number[]) => Buffer.from(Uint32Array.from(values).buffer);
