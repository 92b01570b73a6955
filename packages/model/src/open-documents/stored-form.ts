// A stored format: see docs/internals/storage.md.
import { z } from "zod";
import type { Author } from "../record.ts";
import type { Piece } from "./pieces.ts";

const VERSION = 1;
const LINE_END = 10;

/** What one user has typed in one text, and is not yet committed. */
export interface Phrase {
  /** Also that of its commit. */
  readonly id: string;
  /** The run of typing that it is a part of. */
  readonly run: string;
  readonly attribute: string;
  readonly author: Author;
}

/** What the server knows of a document beyond its Yjs state. */
export interface Bookkeeping {
  /** The client ids under which servers have written to it. */
  readonly servers: number[];
  readonly current: [slot: string, items: string[]][];
  readonly phrases: Phrase[];
  readonly unsaved: [attribute: string, pieces: Piece[]][];
}

export function encodeStored(bookkeeping: Bookkeeping, state: Uint8Array): Uint8Array {
  const head = new TextEncoder().encode(`${JSON.stringify({ version: VERSION, ...bookkeeping })}\n`);
  const bytes = new Uint8Array(head.length + state.length);
  bytes.set(head);
  bytes.set(state, head.length);
  return bytes;
}

/** Throws for another version. The log's checksum vouches for the rest. */
export function decodeStored(bytes: Uint8Array): Bookkeeping & { state: Uint8Array } {
  const end = bytes.indexOf(LINE_END);
  const head = JSON.parse(new TextDecoder().decode(bytes.subarray(0, end)));
  z.object({ version: z.literal(VERSION) }).parse(head);
  return { ...head, state: bytes.subarray(end + 1) };
}
