import { type ChildProcess, spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { mkdtemp, rm } from "node:fs/promises";
import { type Agent, type IncomingMessage, request } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { json, text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import { peakMemory } from "./peak-memory.ts";
import { PATIENCE_MS } from "./timing.ts";

export const COMMAND = fileURLToPath(new URL("../bin/ifcsync.js", import.meta.url));

/** The built `ifcsync serve` in a process of its own, on loopback. Without `--nats` it is on Level, in a new folder. */
export class Server {
  private constructor(
    readonly url: string,
    readonly token: string,
    private readonly child: ChildProcess,
    readonly stop: () => Promise<void>,
  ) {}

  /** With its default settings, but for `flags`. */
  static async start(...flags: string[]): Promise<Server> {
    const data = await mkdtemp(join(tmpdir(), "ifcsync-bench-"));
    const token = randomUUID();
    const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith("IFCSYNC_"));
    const child = spawn(process.execPath, [COMMAND, "serve", "--data", data, "--port", "0", ...flags], {
      env: { ...Object.fromEntries(inherited), IFCSYNC_EXAMPLE: "model", IFCSYNC_TOKEN: token },
      stdio: ["ignore", "pipe", "pipe"],
    });
    const ended = once(child, "close");
    const stop = async (): Promise<void> => {
      child.kill("SIGKILL");
      await ended;
      await rm(data, { recursive: true });
    };
    let printed = "";
    const url = await new Promise<string | undefined>((resolve) => {
      const read = (more: Buffer): void => {
        printed += more;
        const address = /Address: (\S+)\s/.exec(printed);
        if (address) resolve(address[1]);
      };
      for (const stream of [child.stdout, child.stderr]) stream.on("data", read);
      void ended.then(() => resolve(undefined));
    });
    if (url) return new Server(url, token, child, stop);
    await stop();
    throw new Error(`The server did not start:\n${printed}`);
  }

  /** A request under `/v1/models/`, on a new connection unless `agent` keeps one. */
  async send(method: string, path: string, body?: Uint8Array | string, agent?: Agent): Promise<IncomingMessage> {
    const headers = { authorization: `Bearer ${this.token}` };
    const options = { method, headers, agent: agent ?? false, signal: AbortSignal.timeout(PATIENCE_MS) };
    // The listener for errors stays, as a server that refuses early may close while the body is still being sent.
    return new Promise((resolve, reject) => {
      request(`${this.url}/v1/models/${path}`, options, resolve).on("error", reject).end(body);
    });
  }

  /** Throws if the request is refused. */
  async call(method: string, path: string, body?: Uint8Array | string): Promise<IncomingMessage> {
    const response = await this.send(method, path, body);
    if ((response.statusCode ?? 500) < 300) return response;
    throw new Error(`${method} ${path} answered ${response.statusCode}: ${await text(response)}`);
  }

  /** The same, for an answer in JSON. */
  async ask<Answer>(method: string, path: string, body?: Uint8Array | string): Promise<Answer> {
    return (await json(await this.call(method, path, body))) as Answer;
  }

  /** The value of a metric that has no labels. */
  async metric(name: string): Promise<number> {
    const response = await fetch(`${this.url}/metrics`, { signal: AbortSignal.timeout(PATIENCE_MS) });
    const line = (await response.text()).split("\n").find((line) => line.startsWith(`${name} `));
    if (!line) throw new Error(`The server has no metric ${name}.`);
    return Number(line.slice(name.length));
  }

  /** In MB, on Linux only. */
  peakMemory(): number {
    return peakMemory(Number(this.child.pid));
  }
}
