import * as decoding from "lib0/decoding";
import * as encoding from "lib0/encoding";
import { messageYjsSyncStep1, messageYjsSyncStep2, messageYjsUpdate } from "y-protocols/sync";
import { say } from "#messages/requests";
import { problemError } from "#protocol";

// The first number of a frame, which y-websocket assigns and other providers follow.
const SYNC = 0;
const AWARENESS = 1;
const QUERY_AWARENESS = 3;

const MAX_ENTRIES = 10_000;

/** One client's awareness. `state` is JSON, and "null" once the client has left. */
export interface AwarenessEntry {
  readonly client: number;
  readonly clock: number;
  readonly state: string;
}

export type YjsMessage =
  | { readonly type: "sync"; readonly stateVector: Uint8Array }
  | { readonly type: "update"; readonly update: Uint8Array }
  | { readonly type: "awareness"; readonly entries: AwarenessEntry[] }
  | { readonly type: "query-awareness" };

/** y-protocols reads and writes only through a Y.Doc, and the document is not on this thread. */
export function readYjsMessage(bytes: Uint8Array): YjsMessage {
  try {
    // A copy, since lib0 reads past the end of a view, and a view would take its whole buffer to a worker.
    const decoder = decoding.createDecoder(new Uint8Array(bytes));
    const type = decoding.readVarUint(decoder);
    if (type === QUERY_AWARENESS) return { type: "query-awareness" };
    if (type === AWARENESS) return { type: "awareness", entries: readEntries(decoding.readVarUint8Array(decoder)) };
    if (type !== SYNC) throw new Error(say("unknownType", { type }));
    const step = decoding.readVarUint(decoder);
    const content = decoding.readVarUint8Array(decoder);
    if (step === messageYjsSyncStep1) return { type: "sync", stateVector: content };
    if (step === messageYjsSyncStep2 || step === messageYjsUpdate) return { type: "update", update: content };
    throw new Error(say("unknownStep", { step }));
  } catch (error) {
    const cause = error instanceof Error ? error.message : error;
    throw problemError("bad-request", say("notYjs", { Cause: String(cause) }));
  }
}

function readEntries(update: Uint8Array): AwarenessEntry[] {
  const decoder = decoding.createDecoder(update);
  const entries: AwarenessEntry[] = [];
  const count = decoding.readVarUint(decoder);
  if (count > MAX_ENTRIES) throw new Error(say("tooManyStates", { n: MAX_ENTRIES }));
  while (entries.length < count) {
    const client = decoding.readVarUint(decoder);
    const clock = decoding.readVarUint(decoder);
    // They are passed on, and a larger one would break the clients that are built on yrs.
    if (!Number.isSafeInteger(client) || !(clock < 2 ** 32)) throw new Error(say("awarenessRange"));
    entries.push({ client, clock, state: decoding.readVarString(decoder) });
  }
  return entries;
}

function syncMessage(step: number, content: Uint8Array): Uint8Array {
  return encoding.encode((encoder) => {
    encoding.writeVarUint(encoder, SYNC);
    encoding.writeVarUint(encoder, step);
    encoding.writeVarUint8Array(encoder, content);
  });
}

export const syncRequest = (stateVector: Uint8Array): Uint8Array => syncMessage(messageYjsSyncStep1, stateVector);
export const syncAnswer = (update: Uint8Array): Uint8Array => syncMessage(messageYjsSyncStep2, update);
export const updateMessage = (update: Uint8Array): Uint8Array => syncMessage(messageYjsUpdate, update);

export function awarenessMessage(entries: readonly AwarenessEntry[]): Uint8Array {
  const update = encoding.encode((encoder) => {
    encoding.writeVarUint(encoder, entries.length);
    for (const { client, clock, state } of entries) {
      encoding.writeVarUint(encoder, client);
      encoding.writeVarUint(encoder, clock);
      encoding.writeVarString(encoder, state);
    }
  });
  return encoding.encode((encoder) => {
    encoding.writeVarUint(encoder, AWARENESS);
    encoding.writeVarUint8Array(encoder, update);
  });
}
