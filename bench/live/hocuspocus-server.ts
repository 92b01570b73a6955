import { readFileSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { Server } from "@hocuspocus/server";
import * as Y from "yjs";
import type { Question, Records } from "./hocuspocus.ts";

// Hocuspocus as it comes, with no store and no checks. A document is named by its entity's key, or holds them all.
const [file, wholeName] = process.argv.slice(2);
const records: Records = JSON.parse(readFileSync(file, "utf8"));

const server = new Server({
  address: "127.0.0.1",
  quiet: true,
  stopOnSignals: false,
  async onLoadDocument({ document, documentName }) {
    const entities = document.getMap("entities");
    document.transact(() => {
      for (const key of wholeName ? Object.keys(records) : [documentName]) {
        entities.set(key, new Y.Map(Object.entries(records[key])));
      }
    });
  },
});
// Its own `listen` takes port 0 for none, and listens on every address.
await new Promise<void>((resolve) => server.httpServer.listen(0, "127.0.0.1", resolve));
if (wholeName) await server.hocuspocus.openDirectConnection(wholeName);

/** Answers, once the clients are in, with the Yjs item of each entity's Name. */
process.on("message", async ({ keys, clients }: Question) => {
  const items = [];
  for (const key of keys) {
    const find = () => server.hocuspocus.documents.get(wholeName ?? key);
    while ((find()?.connections.size ?? 0) < clients) await setTimeout(10);
    items.push(find()?.getMap<Y.Map<unknown>>("entities").get(key)?._map.get("Name")?.id);
  }
  process.send?.(items);
});
process.on("disconnect", () => process.exit());
process.send?.(server.address.port);
