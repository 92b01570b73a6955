import { setTimeout } from "node:timers/promises";
import { type Client, connect, type Transport } from "#client";
import { webSocketTransport } from "../../packages/client/src/connection/transport.ts";
import type { Dice } from "./dice.ts";
import type { ServerProcess, Servers } from "./servers.ts";

/** After this, a write with an id goes to another node as well. The first may still land when its node wakes. */
const PATIENCE_MS = 2000;

export interface Answer {
  readonly status: number;
  readonly bytes: Buffer;
  // biome-ignore lint/suspicious/noExplicitAny: the JSON of any route
  readonly body: any;
  /** Whether an earlier try got no answer, and so may have landed. */
  readonly repeated: boolean;
}

/** Someone with a token, who sends each request to any node until one answers it. */
export class Member {
  private client?: Client;
  private socketNode?: ServerProcess;

  constructor(
    readonly user: string,
    private readonly token: string,
    readonly dice: Dice,
    private readonly servers: Pick<Servers, "running" | "nats">,
    private readonly ended: AbortSignal,
  ) {
    this.routing = dice.split();
  }

  private readonly routing: Dice;

  async send(method: string, path: string, body?: unknown, { impatient = false } = {}): Promise<Answer> {
    const isRaw = body === undefined || typeof body === "string" || body instanceof Uint8Array;
    const headers = { authorization: `Bearer ${this.token}`, ...(!isRaw && { "content-type": "application/json" }) };
    for (let tries = 0; ; await setTimeout(50, undefined, { signal: this.ended })) {
      const node = this.routing.pick(this.servers.running);
      if (!node) continue;
      const repeated = tries++ > 0;
      const signal = impatient && this.servers.nats ? AbortSignal.timeout(PATIENCE_MS * tries) : undefined;
      const asking = fetch(node.url + path, {
        method,
        headers,
        body: isRaw ? body : JSON.stringify(body),
        signal,
      })
        .then(async (response) => ({ response, bytes: Buffer.from(await response.arrayBuffer()) }))
        .catch(() => undefined);
      const answer = await (method === "GET" ? asking : node.holding(`${this.user} ${path}`, asking));
      if (!answer || answer.response.status === 503) continue;
      const { response, bytes } = answer;
      if (response.status >= 500) throw new Error(`${method} ${path} by ${this.user} answered ${bytes}`);
      const isJson = bytes.length > 0 && response.headers.get("content-type")?.includes("json");
      return { status: response.status, bytes, body: isJson ? JSON.parse(`${bytes}`) : undefined, repeated };
    }
  }

  /** Throws at a refusal, but for the code by which a repeated request learns that it had landed. */
  async must(method: string, path: string, body?: unknown, landed?: string): Promise<Answer> {
    const answer = await this.send(method, path, body);
    if (answer.status < 300 || (answer.repeated && answer.body.code === landed)) return answer;
    throw new Error(
      `${method} ${path} by ${this.user}${answer.repeated ? ", repeated," : ""} answered ${answer.bytes}`,
    );
  }

  async get(path: string) {
    return (await this.must("GET", path)).body;
  }

  /** The SDK's client, which finds its own way back after a failure. */
  async socket(model: string): Promise<Client> {
    const server = "http://127.0.0.1";
    if (this.client?.state === "closed") this.client = undefined;
    this.client ??= await connect({ server, model, token: this.token, transport: this.toAnyNode });
    return this.client;
  }

  /** Counts a live edit as in flight at the node that has the socket. */
  overSocket<T>(answer: Promise<T>): Promise<T> {
    return this.socketNode?.holding(`${this.user} live`, answer) ?? answer;
  }

  hangUp(): void {
    this.client?.close();
  }

  /** As a load balancer would. */
  private readonly toAnyNode: Transport = (address, events) => {
    const node = this.routing.pick(this.servers.running);
    this.socketNode = node;
    const { pathname, search } = new URL(address);
    if (node) return webSocketTransport(`${node.url.replace("http", "ws")}${pathname}${search}`, events);
    queueMicrotask(() => events.close("No node is running"));
    return { send() {}, close() {} };
  };
}
