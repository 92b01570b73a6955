import { crc32c, Fields, masked, uncompress, type Write } from "./encoding.ts";

const FOOTER = 48;
const MAGIC = Buffer.from("57fb808b247547db", "hex");
/** A byte for the compression, and a checksum. */
const TRAILER = 5;
/** A key ends with its kind and sequence. */
const KEY_SUFFIX = 8;

interface Block {
  readonly start: number;
  readonly end: number;
}

export interface Table {
  /** Every checksum holds, those of the index and the filter too. */
  readonly sound: boolean;
  /** No block of data is lost. */
  readonly complete: boolean;
  /** Of the sound blocks. */
  writes(): Iterable<Write>;
}

/** LevelDB checks none of a table's checksums, neither when it reads nor when it compacts. */
export function readTable(bytes: Buffer): Table {
  const [filters, indexed] = listedBlocks(bytes);
  const holds = (block: Block): boolean => checksumHolds(bytes, block);
  const scan = indexed ? undefined : scanBlocks(bytes);
  const blocks = scan?.blocks ?? indexed?.filter(holds) ?? [];
  const complete = scan?.complete ?? blocks.length === indexed?.length;
  return {
    complete,
    sound: complete && !scan && filters?.every(holds) === true,
    *writes() {
      for (const block of blocks) {
        for (const [key, value] of pairsOf(bytes, block)) {
          const at = key.length - KEY_SUFFIX;
          const sequence = key.readUIntLE(at + 1, 6);
          yield { key: key.toString("utf8", 0, at), sequence, value: key[at] === 1 ? value : undefined };
        }
      }
    },
  };
}

/** The filter's blocks and the data's, each undefined if its list is damaged. */
function listedBlocks(bytes: Buffer): (Block[] | undefined)[] {
  if (bytes.length < FOOTER || !bytes.subarray(-MAGIC.length).equals(MAGIC)) return [];
  const footer = new Fields(bytes.subarray(-FOOTER));
  try {
    return [blockAt(footer), blockAt(footer)].map((list) =>
      checksumHolds(bytes, list) ? [...pairsOf(bytes, list)].map(([, value]) => blockAt(new Fields(value))) : undefined,
    );
  } catch (error) {
    if (error instanceof RangeError) return [];
    throw error;
  }
}

/** Without an index, a block ends where a checksum of all since the last one stands. The filter follows the data. */
function scanBlocks(bytes: Buffer): { blocks: Block[]; complete: boolean } {
  const blocks: Block[] = [];
  for (let start = 0, end = 0, crc = 0; end + TRAILER <= bytes.length; end++) {
    crc = crc32c(bytes, end, end + 1, crc);
    if (bytes[end] > 1 || masked(crc) !== bytes.readUInt32LE(end + 1)) continue;
    // A filter is never compressed, and ends with the number 11. Data ends with the high byte of a small count.
    if (bytes[end] === 0 && bytes[end - 1] === 11) return { blocks, complete: true };
    blocks.push({ start, end });
    [start, end, crc] = [end + TRAILER, end + TRAILER - 1, 0];
  }
  return { blocks, complete: false };
}

function blockAt(fields: Fields): Block {
  const start = fields.varint();
  return { start, end: start + fields.varint() };
}

function checksumHolds(bytes: Buffer, { start, end }: Block): boolean {
  return end + TRAILER <= bytes.length && masked(crc32c(bytes, start, end + 1)) === bytes.readUInt32LE(end + 1);
}

function* pairsOf(bytes: Buffer, { start, end }: Block): Iterable<[Buffer, Buffer]> {
  const block = bytes[end] === 1 ? uncompress(bytes.subarray(start, end)) : bytes.subarray(start, end);
  const restarts = block.readUInt32LE(block.length - 4);
  const fields = new Fields(block.subarray(0, block.length - 4 * (restarts + 1)));
  for (let key = Buffer.alloc(0); !fields.done; ) {
    const [shared, own, size] = [fields.varint(), fields.varint(), fields.varint()];
    key = Buffer.concat([key.subarray(0, shared), fields.bytes(own)]);
    yield [key, fields.bytes(size)];
  }
}
