import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { startNats, type TestNats } from "../support/nats.ts";
import { SHORT_LIVED } from "../support/runner/short-lived.ts";
import { ADMIN_TOKEN } from "../support/server.ts";

export type Backend = "Level" | "NATS";

const COMMAND = fileURLToPath(new URL("../../bin/ifcsync.js", import.meta.url));
const WEBHOOKS = ["--allow-webhooks-to", "127.0.0.1", "--webhook-lease", "1s"];
const RETRIES = ["--webhook-retries", Array(20).fill("100ms").join()];

/** One `ifcsync serve`, which can be killed and started again. It takes a new port each time. */
export class ServerProcess {
  /** Absent while it is down. */
  url?: string;
  log = "";
  /** The writes that were sent to it and are not yet answered, each as a user and a path. */
  readonly writesInFlight: string[] = [];
  /** How often it ended without being killed. */
  crashes = 0;
  private child?: ChildProcess;

  constructor(private readonly args: string[]) {}

  async start(): Promise<void> {
    const child = spawn(process.execPath, [...SHORT_LIVED, COMMAND, "serve", "--port", "0", "--json", ...this.args], {
      env: { IFCSYNC_TOKEN: ADMIN_TOKEN, IFCSYNC_EXAMPLE: "none" },
    });
    this.child = child;
    child.stderr.setEncoding("utf8").on("data", (text) => {
      this.log += text;
    });
    child.once("exit", () => {
      if (this.child !== child) return;
      this.crashes++;
      this.url = undefined;
    });
    for await (const line of createInterface(child.stdout)) {
      this.url = JSON.parse(line).url;
      return;
    }
    throw new Error(`A server did not start:\n${this.log}`);
  }

  /** Counts a write as in flight until it is answered. */
  async holding<T>(write: string, answer: Promise<T>): Promise<T> {
    this.writesInFlight.push(write);
    try {
      return await answer;
    } finally {
      this.writesInFlight.splice(this.writesInFlight.indexOf(write), 1);
    }
  }

  signal(name: "SIGSTOP" | "SIGCONT"): void {
    this.child?.kill(name);
  }

  async kill(): Promise<void> {
    const { child } = this;
    this.child = this.url = undefined;
    if (child?.kill("SIGKILL")) await once(child, "exit");
  }
}

/** One process on a data folder, or three on a nats-server. */
export class Servers {
  nodes: ServerProcess[] = [];
  nats?: TestNats;
  folder = "";

  async start(backend: Backend, workers: number): Promise<void> {
    this.folder = await mkdtemp(join(tmpdir(), "ifcsync-week-"));
    if (backend === "NATS") this.nats = await startNats();
    const place = this.nats ? ["--nats", this.nats.url] : ["--data", join(this.folder, "data")];
    const args = [...place, "--workers", `${workers}`, ...WEBHOOKS, ...RETRIES];
    this.nodes = Array.from({ length: this.nats ? 3 : 1 }, () => new ServerProcess(args));
    await Promise.all(this.nodes.map((node) => node.start()));
  }

  /** Frozen ones too, since nobody outside can tell. */
  get running(): ServerProcess[] {
    return this.nodes.filter(({ url }) => url);
  }

  async stop(): Promise<void> {
    await Promise.all(this.nodes.map((node) => node.kill()));
    await this.nats?.stop();
    await rm(this.folder, { recursive: true, force: true });
  }
}
