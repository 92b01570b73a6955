import { randomInt } from "node:crypto";
import { once } from "node:events";
import * as encoding from "lib0/encoding";
import { WebSocket } from "ws";
import type { JsonValue } from "#protocol";
import { Child } from "./child.ts";
import type { Contender } from "./contender.ts";
import { Crowd } from "./crowd.ts";
import { type ItemId, overwrite } from "./overwrite.ts";

/** The attributes of each entity, by its key. */
export type Records = Record<string, Record<string, JsonValue>>;

export interface Question {
  readonly keys: readonly string[];
  readonly clients: number;
}

const WHOLE = "model";
const AUTHENTICATE = [2, 0];
const UPDATE = [0, 2];

function frame(document: string, kind: number[], content: Uint8Array): Uint8Array {
  return encoding.encode((encoder) => {
    encoding.writeVarString(encoder, document);
    for (const number of kind) encoding.writeVarUint(encoder, number);
    encoding.writeVarUint8Array(encoder, content);
  });
}

/** `file` holds the records as JSON. */
export async function startHocuspocus(file: string, layout: "one document" | "a document each"): Promise<Contender> {
  const whole = layout === "one document";
  const documentOf = (key: string): string => (whole ? WHOLE : key);
  const server = new Child(new URL("hocuspocus-server.ts", import.meta.url), whole ? [file, WHOLE] : [file]);
  const url = `ws://127.0.0.1:${await server.ask<number>()}`;

  async function gather(clients: number, keys: readonly string[]): Promise<Crowd> {
    const sockets = Array.from({ length: clients }, () => new WebSocket(url));
    await Promise.all(sockets.map((socket) => once(socket, "open")));
    // They do not ask for the state, which for the one document would take the server minutes.
    for (const name of new Set(keys.map(documentOf))) {
      for (const socket of sockets) socket.send(frame(name, AUTHENTICATE, new Uint8Array()));
    }
    const names = await server.ask<ItemId[]>({ keys, clients } satisfies Question);
    const firstClient = randomInt(2 ** 31);
    const clocks = new Map<number, number>();
    const rename = (seat: number, entity: number, name: string): Uint8Array => {
      const counter = whole ? seat : entity;
      const [id, old] = [{ client: firstClient + seat, clock: clocks.get(counter) ?? 0 }, names[entity]];
      clocks.set(counter, id.clock + 1);
      names[entity] = id;
      return frame(documentOf(keys[entity]), UPDATE, overwrite(id, old, name));
    };
    return new Crowd({ sockets, rename }, keys.length);
  }

  return {
    label: `Hocuspocus, ${layout}`,
    gather,
    joining: (key) => ["hocuspocus", url, key, documentOf(key)],
    stop: () => server.stop(),
  };
}
