import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { mkdtemp, rm } from "node:fs/promises";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { connect } from "@nats-io/transport-node";
import { findProgram } from "../../scripts/programs.mjs";

const READY_MS = 60_000;
const FORMED_MS = 15_000;
const STARTS = 5;

export function natsServerPath(): string | undefined {
  return findProgram("nats-server");
}

/** Real servers with JetStream, on loopback and a temporary folder. `args` go to each. */
export async function startNats({ size = 1, args = [] }: { size?: 1 | 3; args?: string[] } = {}): Promise<TestNats> {
  for (let tries = 1; ; tries++) {
    const ports = await freePorts(2 * size);
    const folder = await mkdtemp(join(process.env.TEST_DATA ?? tmpdir(), "ifcsync-nats-"));
    const nats = new TestNats(folder, ports.slice(0, size), ports.slice(size), args);
    try {
      await Promise.all(nats.urls.map((_, i) => nats.start(i)));
      if (size > 1) await nats.formed();
      return nats;
    } catch (error) {
      await nats.stop();
      // On a busy machine a new cluster now and then never finds three peers for a stream, or a port is taken meanwhile.
      if (tries === STARTS) throw error;
    }
  }
}

export class TestNats {
  readonly urls: string[];
  readonly url: string;
  /** What each server has logged. */
  readonly output: string[];
  private readonly children: ChildProcess[] = [];
  private readonly killAll = (): void => {
    for (const child of this.children) child?.kill("SIGKILL");
  };

  constructor(
    readonly folder: string,
    private readonly ports: number[],
    private readonly routePorts: number[],
    private readonly args: string[],
  ) {
    this.urls = ports.map((port) => `nats://127.0.0.1:${port}`);
    this.url = this.urls.join(",");
    this.output = ports.map(() => "");
    process.once("exit", this.killAll);
  }

  /** On the same folder and port as before. Server `i` is named `n<i>`. */
  async start(i = 0): Promise<void> {
    const path = natsServerPath();
    if (!path) throw new Error("nats-server is not on the PATH. Install it, or let `npm test` fetch it.");
    const routes = this.routePorts.map((port) => `nats://127.0.0.1:${port}`);
    const cluster = ["--cluster_name", "test", "--cluster", routes[i], "--routes", routes.toSpliced(i, 1).join(",")];
    const own = ["-js", "-sd", join(this.folder, `${i}`), "-a", "127.0.0.1", "-p", `${this.ports[i]}`, "-n", `n${i}`];
    const child = spawn(path, [...own, ...(routes.length > 1 ? cluster : []), ...this.args], {
      stdio: ["ignore", "ignore", "pipe"],
    });
    this.children[i] = child;
    const from = this.output[i].length;
    child.stderr.setEncoding("utf8").on("data", (text) => {
      this.output[i] += text;
    });
    for (const deadline = Date.now() + READY_MS; !this.output[i].includes("Server is ready", from); ) {
      if (child.exitCode !== null || Date.now() > deadline) throw new Error(`NATS did not start:\n${this.output[i]}`);
      await setTimeout(10);
    }
  }

  async kill(i = 0): Promise<void> {
    const child = this.children[i];
    if (child?.kill("SIGKILL")) await once(child, "exit");
  }

  /** A signal takes a moment to stop every thread, in which the server could still answer. */
  pause(i = 0): void {
    const child = this.children[i];
    child.kill("SIGSTOP");
    const threads = `/proc/${child.pid}/task`;
    if (!existsSync(threads)) return;
    const isStopped = (thread: string) => /\) T /.test(readFileSync(join(threads, thread, "stat"), "latin1"));
    for (const deadline = Date.now() + READY_MS; !readdirSync(threads).every(isStopped); ) {
      if (Date.now() > deadline) throw new Error("NATS did not stop.");
    }
  }

  resume(i = 0): void {
    this.children[i].kill("SIGCONT");
  }

  /** The index of the server that leads a JetStream stream. */
  async leader(stream: string): Promise<number> {
    const info = await this.ask(`STREAM.INFO.${stream}`, {}, (answer) => Boolean(answer.cluster?.leader));
    return Number(info.cluster?.leader?.slice(1));
  }

  /** Resolves once a stream has a leader, and its other replicas have caught up. */
  async settled(stream: string): Promise<void> {
    await this.ask(`STREAM.INFO.${stream}`, {}, ({ cluster }) =>
      Boolean(cluster?.leader && cluster.replicas?.every((replica) => replica.current)),
    );
  }

  /** Runs `act` under one leader of a stream after another, the last time under one that has led it before. */
  async untilLeaderReturns(stream: string, act: () => Promise<void>): Promise<void> {
    for (const leaders = new Set<number>(); ; ) {
      const leader = await this.leader(stream);
      await act();
      if (leaders.has(leader)) return;
      leaders.add(leader);
      await this.settled(stream);
      await this.ask(`STREAM.LEADER.STEPDOWN.${stream}`, {}, (answer) => !answer.error);
      await this.settled(stream);
    }
  }

  /** Resolves once the cluster can place three replicas. With credentials or TLS, the log's own patience must do. */
  async formed(): Promise<void> {
    if (this.args.length > 0) return;
    await this.ask("STREAM.CREATE.READY", { name: "READY", num_replicas: 3 }, (answer) => !answer.error, FORMED_MS);
    await this.ask("STREAM.DELETE.READY", {}, (answer) => !answer.error || answer.error.code === 404);
  }

  async stop(): Promise<void> {
    await Promise.all(this.urls.map((_, i) => this.kill(i)));
    process.off("exit", this.killAll);
    await rm(this.folder, { recursive: true, force: true });
  }

  private async ask(
    path: string,
    body: object,
    isGood: (answer: Answer) => boolean,
    withinMs = READY_MS,
  ): Promise<Answer> {
    const connection = await connect({ servers: this.urls, timeout: 2000 });
    try {
      let answer: Answer | undefined;
      for (const deadline = Date.now() + withinMs; Date.now() < deadline; await setTimeout(100)) {
        const reply = await connection.request(`$JS.API.${path}`, JSON.stringify(body)).catch(() => undefined);
        answer = reply?.json<Answer>();
        if (answer && isGood(answer)) return answer;
      }
      throw new Error(`${path} last answered ${JSON.stringify(answer)}`);
    } finally {
      await connection.close();
    }
  }
}

interface Answer {
  error?: { code: number };
  cluster?: { leader?: string; replicas?: { current: boolean }[] };
}

export async function freePorts(count: number): Promise<number[]> {
  const servers = Array.from({ length: count }, () => createServer().listen(0, "127.0.0.1"));
  await Promise.all(servers.map((server) => once(server, "listening")));
  const ports = servers.map((server) => (server.address() as AddressInfo).port);
  await Promise.all(servers.map((server) => once(server.close(), "close")));
  return ports;
}
