import { expect, onTestFinished, vi } from "vitest";
import { WebSocket } from "ws";
import { WebsocketProvider } from "y-websocket";
import * as Y from "yjs";
import { edit } from "./editor.ts";
import { modelPath, type TestServer } from "./server.ts";

export const soon = <T>(check: () => T, timeout = 20_000) => vi.waitFor(check, { timeout, interval: 50 });

interface StockOptions {
  model: string;
  key: string;
  token: string;
  branch?: string;
  doc?: Y.Doc;
  /** Yjs settles concurrent writes by it. */
  clientId?: number;
  /** Whether it also talks to others of the same address over a BroadcastChannel, as a browser's tabs do. */
  tabs?: boolean;
  connect?: boolean;
}

/** y-websocket as it is published, on one entity. It ends with the test. */
export class StockClient {
  readonly doc: Y.Doc;
  readonly provider: WebsocketProvider;
  readonly attributes: Y.Map<unknown>;
  readonly properties: Y.Map<unknown>;
  readonly text: Y.Text;
  readonly awareness: WebsocketProvider["awareness"];
  /** `{code, reason}`, once the provider has given up. */
  readonly closed: Promise<unknown>;

  constructor(url: string, { model, key, token, branch, doc, clientId, tabs = false, connect = true }: StockOptions) {
    this.doc = doc ?? new Y.Doc();
    if (clientId !== undefined) this.doc.clientID = clientId;
    this.attributes = this.doc.getMap("attributes");
    this.properties = this.doc.getMap("properties");
    this.text = this.doc.getText("text/Description");
    this.provider = new WebsocketProvider(`${url.replace("http", "ws")}${modelPath(model)}/yjs`, key, this.doc, {
      params: { token, ...(branch && { branch }) },
      WebSocketPolyfill: WebSocket as never,
      disableBc: !tabs,
      maxBackoffTime: 100,
      connect,
    });
    this.awareness = this.provider.awareness;
    this.closed = new Promise((resolve) => this.provider.once("closed", resolve));
    onTestFinished(() => this.close());
  }

  /** The awareness states of the other clients. */
  readonly others = () =>
    [...this.awareness.getStates()].flatMap(([id, state]) => (id === this.doc.clientID ? [] : [state]));

  get refusals() {
    return this.doc.getArray("refusals").toJSON();
  }

  get values() {
    return { attributes: this.attributes.toJSON(), properties: this.properties.toJSON(), text: this.text.toString() };
  }

  async online(): Promise<this> {
    this.provider.connect();
    await soon(() => expect(this.provider.synced, "synced").toBe(true));
    return this;
  }

  offline(): void {
    this.provider.disconnect();
  }

  /** One update for each character. */
  type(index: number, characters: string): void {
    for (const { 0: character, index: at } of characters.matchAll(/./gsu)) this.text.insert(index + at, character);
  }

  close(): void {
    this.provider.destroy();
    this.awareness.destroy();
  }
}

/** What a document of the wall must hold, read from the exported file and not from the running model. */
export async function exportedValues(server: TestServer, model: string, key: string, branch = "main") {
  const { status, bytes } = await server.call("GET", `${modelPath(model)}/export?branch=${branch}`);
  expect(status, "export").toBe(200);
  const { attributes, properties } = edit(bytes).entity(key);
  const flat = Object.entries(properties).flatMap(([set, values]) =>
    Object.entries(values).map(([name, value]) => [`${set}.${name}`, value]),
  );
  return { attributes, properties: Object.fromEntries(flat), text: attributes.Description ?? "" };
}

/** Waits until the clients hold the same updates, and their values are the export's. Resolves with those. */
export function converged(server: TestServer, model: string, key: string, clients: StockClient[], branch?: string) {
  return soon(async () => {
    const exported = await exportedValues(server, model, key, branch);
    for (const [at, { doc, provider, values, refusals }] of clients.entries()) {
      expect(provider.synced, `client ${at} is synced`).toBe(true);
      expect(values.text, `the text of client ${at}`).toBe(exported.text);
      expect(values.properties, `the properties of client ${at}`).toEqual(exported.properties);
      expect(exported.attributes, `the attributes of client ${at}`).toMatchObject(values.attributes);
      for (const name of ["Name", "Tag", "ObjectType", "PredefinedType"]) {
        expect(values.attributes[name] ?? null, `${name} of client ${at}`).toBe(exported.attributes[name]);
      }
      expect(refusals).toEqual(clients[0].refusals);
      expect(Y.equalSnapshots(Y.snapshot(doc), Y.snapshot(clients[0].doc)), `client ${at} has all updates`).toBe(true);
    }
    return exported;
  });
}
