import { setTimeout as delay } from "node:timers/promises";
import { WebSocket } from "ws";
import { WebsocketProvider } from "y-websocket";
import * as Y from "yjs";
import { type Client, connect } from "#client";
import { PHRASE_LONGEST_MS, textRoot } from "#protocol";
import { startIfcsync } from "../live/ifcsync.ts";
import { smallest } from "../peer-tools.ts";
import type { Server } from "../server.ts";
import type { Subject } from "../subject.ts";
import { quantile } from "../timing.ts";

const TEXT = "Damp near the sill. ".repeat(30);
const KEY_MS = 200;
const AIM_MS = 150;
const AIM_COMMITS = 60;
const ATTRIBUTE = "Description";

/** One client's view of the text of one element. */
interface Seat {
  type(index: number, letter: string): void;
  onText(listener: (text: string) => void): void;
}

/** Opens seats, and closes them all at the end. */
class Seats {
  private readonly ends: (() => void)[] = [];

  constructor(private readonly server: Server) {}

  async client(): Promise<Client> {
    const client = await connect({ server: this.server.url, model: "bench", token: this.server.token });
    this.ends.push(() => client.close());
    return client;
  }

  async sdk(key: string): Promise<Seat> {
    const client = await this.client();
    await client.load(key);
    return {
      type: (index, insert) => void client.editText(key, ATTRIBUTE, { index, insert }),
      onText(listener) {
        client.watch(key, (entity) => listener(String(entity?.attributes[ATTRIBUTE] ?? "")));
        client.on("presence", (peers) => {
          for (const { typing } of peers) if (typing?.key === key) listener(typing.text);
        });
      },
    };
  }

  async stock(key: string): Promise<Seat> {
    const { url, token } = this.server;
    const doc = new Y.Doc();
    const provider = new WebsocketProvider(`${url.replace("http", "ws")}/v1/models/bench/yjs`, key, doc, {
      params: { token },
      WebSocketPolyfill: WebSocket as unknown as typeof globalThis.WebSocket,
      // Two providers in one process would otherwise hear each other without the server.
      disableBc: true,
    });
    this.ends.push(() => {
      provider.destroy();
      doc.destroy();
    });
    await new Promise((resolve, reject) => {
      provider.once("sync", resolve);
      provider.once("connection-close", () => reject(new Error("The server closed a Yjs client's socket.")));
    });
    const text = doc.getText(textRoot(ATTRIBUTE));
    return {
      type: (index, letter) => text.insert(index, letter),
      onText: (listener) => text.observe(() => listener(text.toString())),
    };
  }

  close(): void {
    for (const end of this.ends) end();
  }
}

/** For each colleague, how many milliseconds after each key they had it. */
async function typeAll(typist: Seat, colleagues: readonly Seat[]): Promise<number[][]> {
  const typedAt: number[] = [];
  const delays = colleagues.map((colleague) => {
    const own: number[] = [];
    colleague.onText((text) => {
      while (own.length < text.length && TEXT.startsWith(text)) own.push(performance.now() - typedAt[own.length]);
    });
    return own;
  });
  const start = performance.now();
  for (const [index, letter] of [...TEXT].entries()) {
    await delay(start + index * KEY_MS - performance.now());
    typedAt.push(performance.now());
    typist.type(index, letter);
  }
  await delay(PHRASE_LONGEST_MS);
  if (delays.some(({ length }) => length < TEXT.length)) throw new Error("A colleague did not see all of the text.");
  return delays;
}

export const typing: Subject = {
  name: "typing",
  title: `${TEXT.length} characters, typed at ${1000 / KEY_MS} a second`,
  async *run(models) {
    const { server } = await startIfcsync(smallest(models).bytes);
    const seats = new Seats(server);
    try {
      const client = await seats.client();
      const keys = (await client.search({ type: "IfcElement", limit: 2 })).entities.map(({ key }) => key);
      if (keys.length < 2) throw new Error("The smallest model has no two elements to type in.");
      const { revision } = await client.commit(keys.map((id) => ({ op: "set", id, attribute: ATTRIBUTE, value: "" })));
      const [ours, ...ourColleagues] = [await seats.sdk(keys[0]), await seats.sdk(keys[0])];
      const [stock, ...itsColleagues] = [
        await seats.stock(keys[1]),
        await seats.stock(keys[1]),
        await seats.sdk(keys[1]),
      ];
      // The server gathers presence for a moment, so a key that closely followed the other typist's would wait less.
      const [[bySdk], [byStock, acrossKinds]] = await Promise.all([
        typeAll(ours, ourColleagues),
        delay(KEY_MS / 2).then(() => typeAll(stock, itsColleagues)),
      ]);

      for (const [at, label] of ["the SDK", "y-websocket"].entries()) {
        const saved = (await client.load(keys[at])).attributes[ATTRIBUTE];
        if (saved !== TEXT) throw new Error(`What ${label} typed was saved as ${JSON.stringify(saved)}.`);
        const { commits } = await client.log({ entity: keys[at], after: revision, limit: 1000 });
        const peer = { label: "the aim", figures: [AIM_COMMITS] };
        yield { measure: "Commits", unit: "count", subject: { label, figures: [commits.length] }, peer };
      }
      const ways = { "SDK to SDK": bySdk, "y-websocket to y-websocket": byStock, "y-websocket to SDK": acrossKinds };
      for (const [label, figures] of Object.entries(ways)) {
        const peer = { label: "the aim", figures: [AIM_MS] };
        yield { measure: "Until a colleague sees a key", subject: { label, figures }, peer };
        yield { measure: "Its p99", subject: { label, figures: [quantile(figures, 0.99)] }, peer };
      }
    } finally {
      seats.close();
      await server.stop();
    }
  },
};
