import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Role } from "#protocol";
import type { Store } from "#store";
import { Node, type NodeOptions } from "../../packages/cli/src/serving/node.ts";
import type { ListenOptions } from "../../packages/cli/src/serving/services.ts";
import { exampleBuilding } from "./models/building.ts";

export const ADMIN_TOKEN = "admin-token-for-tests";

/** A worker takes a second to start, so a test asks for them only if they are its subject. */
const WORKERS = Number(process.env.TEST_WORKERS ?? 0);

interface CallOptions {
  /** The admin's unless given; null for none. */
  token?: string | null;
  /** Bytes and strings go as they are, and anything else as JSON. */
  body?: unknown;
  headers?: Record<string, string>;
}

type ServerOptions = Partial<NodeOptions & ListenOptions>;

/** What `ifcsync serve` runs, in this process, on a temporary folder and a free port. */
export async function startServer(options: ServerOptions = {}): Promise<TestServer> {
  const server = new TestServer(await mkdtemp(join(process.env.TEST_DATA ?? tmpdir(), "ifcsync-")), options);
  await server.resume();
  return server;
}

export class TestServer {
  readonly token = ADMIN_TOKEN;
  url = "";
  node!: Node;
  private running = false;

  constructor(
    readonly data: string,
    private readonly options: ServerOptions = {},
  ) {}

  get store(): Store {
    return this.node.store;
  }

  /** `body` is parsed when the answer is JSON. */
  async call(method: string, path: string, { token = this.token, body, headers }: CallOptions = {}) {
    const isRaw = body === undefined || typeof body === "string" || body instanceof Uint8Array;
    const response = await fetch(this.url + path, {
      method,
      body: isRaw ? body : JSON.stringify(body),
      headers: {
        ...(token === null ? {} : { authorization: `Bearer ${token}` }),
        ...(isRaw ? {} : { "content-type": "application/json" }),
        ...headers,
      },
    });
    const bytes = Buffer.from(await response.arrayBuffer());
    const isJson = bytes.length > 0 && response.headers.get("content-type")?.includes("json");
    const answer = isJson ? JSON.parse(bytes.toString()) : undefined;
    return { status: response.status, headers: response.headers, bytes, body: answer };
  }

  async importModel(name: string, bytes: Uint8Array | string = exampleBuilding()) {
    return (await this.expect(201, "PUT", modelPath(name), { body: bytes })).body;
  }

  async makeToken(user: string, role: Role = "editor", model?: string): Promise<{ id: string; token: string }> {
    return (await this.expect(201, "POST", "/v1/tokens", { body: { user, role, model } })).body;
  }

  /** Resolves with the answer, a refusal too. */
  commit(model: string, ops: unknown[], { token, ...rest }: { token?: string; [field: string]: unknown } = {}) {
    return this.call("POST", `${modelPath(model)}/commits`, { token, body: { ...rest, ops } });
  }

  async entity(model: string, key: string) {
    return (await this.expect(200, "GET", `${modelPath(model)}/entities/${encodeURIComponent(key)}`)).body;
  }

  async entities(model: string, type: string) {
    return (await this.expect(200, "GET", `${modelPath(model)}/entities?type=${type}`)).body.entities;
  }

  async exportModel(model: string): Promise<Buffer> {
    return (await this.expect(200, "GET", `${modelPath(model)}/export`)).bytes;
  }

  /** Stops, and keeps the data. */
  async pause(): Promise<void> {
    if (this.running) await this.node.stop();
    this.running = false;
  }

  /** Starts on the same folder and port as before. */
  async resume(): Promise<void> {
    this.node = await Node.open({ data: this.data, workers: WORKERS, ...this.options });
    this.running = true;
    const port = this.url ? Number(new URL(this.url).port) : 0;
    this.url = await this.node.listen({
      host: "127.0.0.1",
      port,
      adminToken: this.token,
      meshAfterMs: false,
      ...this.options,
    });
  }

  async restart(): Promise<void> {
    await this.pause();
    await this.resume();
  }

  /** Stops, and removes the data. */
  async stop(): Promise<void> {
    await this.pause();
    await rm(this.data, { recursive: true, force: true });
  }

  private async expect(status: number, method: string, path: string, options?: CallOptions) {
    const answer = await this.call(method, path, options);
    if (answer.status !== status) throw new Error(`${method} ${path} answered ${answer.status}: ${answer.bytes}`);
    return answer;
  }
}

export function modelPath(name: string): string {
  return `/v1/models/${encodeURIComponent(name)}`;
}
