import * as encoding from "lib0/encoding";

export interface ItemId {
  readonly client: number;
  readonly clock: number;
}

/** Any JSON content, in a map, with an item to its left. */
const OVERWRITING_ITEM = 0x08 | 0x20 | 0x80;

/** The Yjs update of `map.set` on a key whose value is the item `old`, written without a replica of the document. */
export function overwrite(id: ItemId, old: ItemId, value: string): Uint8Array {
  return encoding.encode((encoder) => {
    const write = (...numbers: number[]): void => {
      for (const number of numbers) encoding.writeVarUint(encoder, number);
    };
    write(1, 1, id.client, id.clock);
    encoding.writeUint8(encoder, OVERWRITING_ITEM);
    write(old.client, old.clock, 1);
    encoding.writeAny(encoder, value);
    write(1, old.client, 1, old.clock, 1);
  });
}
