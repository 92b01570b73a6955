import { randomUUID } from "node:crypto";
import { on, once } from "node:events";
import { inflateRawSync } from "node:zlib";
import { WebSocket } from "ws";
import * as Y from "yjs";
import { ATTRIBUTES, type ClientMessage, PROTOCOL_VERSION, type ServerMessage } from "#protocol";
import { Server } from "../server.ts";
import type { Contender } from "./contender.ts";
import { Crowd } from "./crowd.ts";
import { type ItemId, overwrite } from "./overwrite.ts";

const PRESENCE = Buffer.from('{"type":"presence"');

const unpacked = (frame: Buffer, binary: boolean): Buffer => (binary ? inflateRawSync(frame) : frame);

export interface Served extends Contender {
  readonly server: Server;
}

interface Seat {
  readonly socket: WebSocket;
  readonly welcome: ServerMessage<"welcome">;
  readonly loaded: ServerMessage<"loaded">[];
}

/** A server with the bytes as the model "bench". */
export async function startIfcsync(bytes: Uint8Array): Promise<Served> {
  const server = await Server.start();
  const { url, token, stop } = server;
  try {
    await server.ask("PUT", "bench", bytes);
  } catch (error) {
    await stop();
    throw error;
  }
  return {
    label: "ifcsync",
    server,
    stop,
    joining: (key) => ["ifcsync", url, key, token],
    gather: async (clients, keys) =>
      crowdOf(await Promise.all(Array.from({ length: clients }, () => takeSeat(url, token, keys)))),
  };
}

async function takeSeat(url: string, token: string, keys: readonly string[]): Promise<Seat> {
  const socket = new WebSocket(`${url.replace("http", "ws")}/v1/models/bench/sync?deflate=true`);
  const send = (message: ClientMessage): void => socket.send(JSON.stringify(message));
  await once(socket, "open");
  send({ type: "hello", protocol: PROTOCOL_VERSION, token, session: randomUUID(), application: "ifcsync-bench" });
  for (const [request, key] of keys.entries()) send({ type: "load", request, key });
  const loaded: ServerMessage<"loaded">[] = [];
  let welcome: ServerMessage<"welcome"> | undefined;
  for await (const [frame, binary] of on(socket, "message", { close: ["close"] })) {
    const bytes = unpacked(frame, binary);
    // A thousand lists of a thousand peers would make this process the slow one.
    if (bytes.subarray(0, PRESENCE.length).equals(PRESENCE)) continue;
    const message: ServerMessage = JSON.parse(bytes.toString());
    if ("problem" in message) throw new Error(message.problem.detail);
    if (message.type === "welcome") welcome = message;
    if (message.type === "loaded" && loaded.push(message) === keys.length && welcome)
      return { socket, welcome, loaded };
  }
  throw new Error("The server dropped a client.");
}

/** Its edits are those that the SDK sends: a Yjs update in a commit with an id and a base. */
function crowdOf(seats: readonly Seat[]): Crowd {
  const entities = seats[0].loaded.map(({ key, document }) => {
    const doc = new Y.Doc();
    for (const update of document?.updates ?? []) Y.applyUpdate(doc, Buffer.from(update, "base64"));
    const name: ItemId | undefined = doc.getMap(ATTRIBUTES)._map.get("Name")?.id;
    if (!document || !name) throw new Error(`${key} has no Name to edit.`);
    return { key, epoch: document.epoch, name, clock: 0 };
  });
  const rename = (seat: number, index: number, name: string): string => {
    const { clientId: client, revision: base } = seats[seat].welcome;
    const entity = entities[index];
    const id = { client, clock: entity.clock++ };
    const update = Buffer.from(overwrite(id, entity.name, JSON.stringify(name))).toString("base64");
    entity.name = id;
    const ops = [{ op: "merge" as const, id: entity.key, epoch: entity.epoch, update }];
    const message: ClientMessage = { type: "commit", round: 0, commit: { id: randomUUID(), base, ops } };
    return JSON.stringify(message);
  };
  return new Crowd({ sockets: seats.map(({ socket }) => socket), rename, unpacked }, entities.length);
}
