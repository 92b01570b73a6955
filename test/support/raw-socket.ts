import { once } from "node:events";
import { WebSocket } from "ws";
import { PROTOCOL_VERSION, serverMessage } from "#protocol";
import { modelPath } from "./server.ts";

/** A socket without the SDK. Every message that it hands out is checked against the protocol's schema. */
export class RawSocket {
  readonly messages = [];
  readonly closed: Promise<number>;
  private readonly taken = new Set();
  private wake = () => {};

  private constructor(readonly socket: WebSocket) {
    socket.on("message", (data) => {
      this.messages.push(JSON.parse(String(data)));
      this.wake();
    });
    socket.on("error", () => {});
    this.closed = new Promise((resolve) => socket.once("close", resolve));
    this.closed.then(() => this.wake());
  }

  static async open(server: string, model: string, options = {}, query = ""): Promise<RawSocket> {
    const raw = new RawSocket(
      new WebSocket(`${server.replace("http", "ws")}${modelPath(model)}/sync${query}`, options),
    );
    await once(raw.socket, "open");
    return raw;
  }

  hello(token: string, fields = {}): this {
    const session = crypto.randomUUID();
    return this.send({ type: "hello", protocol: PROTOCOL_VERSION, token, session, application: "raw", ...fields });
  }

  send(message: unknown): this {
    this.socket.send(typeof message === "string" || message instanceof Uint8Array ? message : JSON.stringify(message));
    return this;
  }

  commit(round: number, id: string, ...ops: unknown[]): this {
    return this.send({ type: "commit", round, commit: { id, ops } });
  }

  /** The oldest message of that type that was not yet handed out. */
  async next(type: string) {
    for (;;) {
      const message = this.messages.find((message) => message.type === type && !this.taken.has(message));
      if (message) {
        this.taken.add(message);
        serverMessage.parse(message);
        return message;
      }
      if (this.socket.readyState === WebSocket.CLOSED) {
        throw new Error(`Closed before a "${type}", after ${JSON.stringify(this.messages.at(-1))}`);
      }
      await new Promise<void>((resolve) => {
        this.wake = resolve;
      });
    }
  }

  /** Waits for all that the server has. */
  sync() {
    return this.send({ type: "sync", request: 0 }).next("synced");
  }

  get commits() {
    return this.messages.flatMap((message) => (message.type === "commits" ? message.commits : []));
  }
}
