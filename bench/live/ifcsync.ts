import { spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { on, once } from "node:events";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { inflateRawSync } from "node:zlib";
import { WebSocket } from "ws";
import * as Y from "yjs";
import { ATTRIBUTES, type ClientMessage, PROTOCOL_VERSION, type ServerMessage } from "#protocol";
import type { Contender } from "./contender.ts";
import { Crowd } from "./crowd.ts";
import { type ItemId, overwrite } from "./overwrite.ts";

const COMMAND = fileURLToPath(new URL("../../bin/ifcsync.js", import.meta.url));
const PRESENCE = Buffer.from('{"type":"presence"');

const unpacked = (frame: Buffer, binary: boolean): Buffer => (binary ? inflateRawSync(frame) : frame);

export interface Served extends Contender {
  readonly url: string;
  readonly token: string;
  importModel(name: string, bytes: Uint8Array): Promise<void>;
  residentMegabytes(): Promise<number>;
}

interface Seat {
  readonly socket: WebSocket;
  readonly welcome: ServerMessage<"welcome">;
  readonly loaded: ServerMessage<"loaded">[];
}

/** The built `ifcsync serve` with its default settings, on Level, with the bytes as the model "bench". */
export async function startIfcsync(bytes: Uint8Array): Promise<Served> {
  const data = await mkdtemp(join(tmpdir(), "ifcsync-bench-"));
  const token = randomUUID();
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith("IFCSYNC_"));
  const server = spawn(process.execPath, [COMMAND, "serve", "--data", data, "--port", "0"], {
    env: { ...Object.fromEntries(inherited), IFCSYNC_TOKEN: token },
    stdio: ["ignore", "pipe", "pipe"],
  });
  const ended = once(server, "exit");
  const stop = async (): Promise<void> => {
    server.kill();
    await ended;
    await rm(data, { recursive: true });
  };
  try {
    const url = await new Promise<string>((resolve, reject) => {
      let printed = "";
      const read = (text: Buffer): void => {
        printed += text;
        const address = /Address: (\S+)\s/.exec(printed);
        if (address) resolve(address[1]);
      };
      for (const stream of [server.stdout, server.stderr]) stream.on("data", read);
      void ended.then(() => reject(new Error(`The server did not start:\n${printed}`)));
    });
    const served = servedAt(url, token, stop);
    await served.importModel("bench", bytes);
    return served;
  } catch (error) {
    await stop();
    throw error;
  }
}

function servedAt(url: string, token: string, stop: () => Promise<void>): Served {
  async function call(path: string, request?: RequestInit): Promise<string> {
    const response = await fetch(url + path, { ...request, headers: { authorization: `Bearer ${token}` } });
    if (!response.ok) throw new Error(`${path} answered ${response.status}: ${await response.text()}`);
    return response.text();
  }
  return {
    label: "ifcsync",
    url,
    token,
    stop,
    joining: (key) => ["ifcsync", url, key, token],
    gather: async (clients, keys) =>
      crowdOf(await Promise.all(Array.from({ length: clients }, () => takeSeat(url, token, keys)))),
    importModel: async (name, body) => void (await call(`/v1/models/${name}`, { method: "PUT", body })),
    residentMegabytes: async () =>
      Number(/^process_resident_memory_bytes (\S+)/m.exec(await call("/metrics"))?.[1]) / 1e6,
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
    const message: ServerMessage = JSON.parse(bytes);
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
