import { onTestFinished } from "vitest";
import { WebSocket } from "ws";
import { WebsocketProvider } from "y-websocket";
import * as Y from "yjs";
import { modelPath } from "./server.ts";

/** An unmodified y-websocket on one entity, which ends with the test. */
export function stockClient(server, key, { model = "example", doc = new Y.Doc(), ...params } = {}) {
  const address = `${server.url.replace(/^http/, "ws")}${modelPath(model)}/yjs`;
  const provider = new WebsocketProvider(address, key, doc, {
    params: { token: server.token, ...params },
    WebSocketPolyfill: WebSocket,
    // Otherwise the clients of one process would reach each other without the server.
    disableBc: true,
  });
  onTestFinished(() => {
    provider.destroy();
    doc.destroy();
  });
  const { awareness } = provider;
  return {
    doc,
    provider,
    awareness,
    synced: new Promise((resolve) => provider.once("sync", resolve)),
    /** `{code, reason}`, once the provider has given up. */
    closed: new Promise((resolve) => provider.once("closed", resolve)),
    others: () => [...awareness.getStates()].flatMap(([id, state]) => (id === doc.clientID ? [] : [state])),
  };
}
