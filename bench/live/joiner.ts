import { once } from "node:events";
import { HocuspocusProvider, HocuspocusProviderWebsocket } from "@hocuspocus/provider";
import { WebSocket } from "ws";
import * as Y from "yjs";
import { connect } from "#client";

// One new client, on its product's own library. Answers with the milliseconds until it can edit one entity.
const [product, url, key, nameOrToken] = process.argv.slice(2);

async function joinIfcsync(): Promise<boolean> {
  const client = await connect({ server: url, model: "bench", token: nameOrToken });
  return "Name" in (await client.load(key)).attributes;
}

async function joinHocuspocus(): Promise<boolean> {
  const document = new Y.Doc();
  const websocketProvider = new HocuspocusProviderWebsocket({ url, WebSocketPolyfill: WebSocket });
  await new Promise((onSynced) => {
    new HocuspocusProvider({ websocketProvider, name: nameOrToken, document, onSynced }).attach();
  });
  return document.getMap<Y.Map<unknown>>("entities").get(key)?.has("Name") === true;
}

process.send?.("started");
await once(process, "message");
const start = performance.now();
if (!(await (product === "ifcsync" ? joinIfcsync() : joinHocuspocus()))) throw new Error(`${key} did not arrive.`);
process.send?.(performance.now() - start);
