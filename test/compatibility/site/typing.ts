import { setTimeout } from "node:timers/promises";
import { WebSocket } from "ws";
import { WebsocketProvider } from "y-websocket";
import * as Y from "yjs";
import { A } from "../../support/models/small-model.ts";
import type { Site } from "./site.ts";

async function until(holds: () => unknown): Promise<void> {
  for (let tries = 0; !(await holds()); tries++) {
    if (tries === 6000) throw new Error(`This never held: ${holds}`);
    await setTimeout(5);
  }
}

/** Opens a wall of the model `copy` in two stock Yjs clients, with a committed phrase and a refusal. */
export async function openDocument({ server }: Site) {
  const providers = [1, 2].map(
    () =>
      new WebsocketProvider(`${server.url.replace("http", "ws")}/v1/models/copy/yjs`, A, new Y.Doc(), {
        params: { token: server.token },
        WebSocketPolyfill: WebSocket as never,
        disableBc: true,
      }),
  );
  await until(() => providers.every(({ synced }) => synced));
  const [{ doc }, { doc: onlooker }] = providers;
  const text = doc.getText("text/Description");
  text.insert(0, "Typed");
  await until(async () => (await server.entity("copy", A)).attributes.Description === "Typed");
  doc.getMap("attributes").set("Name", 42);
  await until(() => doc.getArray("refusals").length > 0);
  return {
    /** Resolves once the phrase is stored in the document, which is a second before it is committed. */
    async typeOn() {
      text.insert(text.length, " and unsaved");
      await until(() => onlooker.getText("text/Description").length === text.length);
    },
    close() {
      for (const provider of providers) {
        provider.destroy();
        provider.awareness.destroy();
      }
    },
  };
}
