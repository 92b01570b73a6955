import { say } from "#messages/client";
import { type ClientMessage, type Problem, problemError, type ServerMessage } from "#protocol";
import type { ConnectOptions } from "./connect-options.ts";
import type { OpenSocket, Transport } from "./transport.ts";

const FIRST_RETRY_MS = 200;
const LONGEST_RETRY_MS = 15_000;
const HEARTBEAT_BEFORE_WELCOME_MS = 5000;

export interface ConnectionEvents {
  hello(token: string): ClientMessage<"hello">;
  message(message: ServerMessage): void;
  /** Another try follows. */
  lost(problem: Problem): void;
  /** None follows. */
  failed(problem: Problem): void;
}

export function socketUrl(server: string, model: string): string {
  if (!/^(http|ws)s?:\/\//i.test(server) || !URL.canParse(server)) {
    throw problemError("bad-request", say("badServer", { server }));
  }
  const { protocol, host, pathname } = new URL(server);
  const root = `${protocol.replace("http", "ws")}//${host}${pathname.replace(/\/+$/, "")}`;
  return `${root}/v1/models/${encodeURIComponent(model)}/sync`;
}

/** Keeps one socket open: notices silence, and tries the servers in turn with jittered back-off. */
export class Connection {
  private socket?: OpenSocket;
  private retry?: ReturnType<typeof setTimeout>;
  private heartbeat?: ReturnType<typeof setInterval>;
  private server = 0;
  private failures = 0;
  private stops = 0;
  private silentBeats = 0;
  /** In beats. It doubles after a silence, since one large frame on a slow line looks the same. */
  private allowedSilence = 2;
  private welcomed = false;

  constructor(
    private readonly urls: readonly string[],
    private readonly token: ConnectOptions["token"],
    private readonly transport: Transport,
    private readonly random: (bytes: number) => Uint8Array,
    private readonly events: ConnectionEvents,
  ) {}

  start(): void {
    this.stop();
    if (typeof this.token === "string") this.open(this.token);
    else void this.openWithFresh(this.token);
  }

  private async openWithFresh(getToken: () => string | Promise<string>): Promise<void> {
    const { stops } = this;
    try {
      const token = await getToken();
      if (typeof token !== "string") throw new Error(say("noToken"));
      if (stops === this.stops) this.open(token);
    } catch (error) {
      if (stops === this.stops) this.lose(error instanceof Error ? error.message : String(error));
    }
  }

  private open(token: string): void {
    const socket: OpenSocket = this.transport(this.urls[this.server], {
      open: () => this.socket === socket && this.send(this.events.hello(token)),
      message: (text) => this.socket === socket && this.receive(text),
      close: (reason) => this.socket === socket && this.lose(reason),
    });
    this.socket = socket;
    this.beat(HEARTBEAT_BEFORE_WELCOME_MS, false);
  }

  stop(): void {
    this.stops++;
    clearTimeout(this.retry);
    clearInterval(this.heartbeat);
    const socket = this.socket;
    this.socket = undefined;
    socket?.close();
  }

  send(message: ClientMessage): void {
    this.socket?.send(JSON.stringify(message));
  }

  /** The connection proved to work, so the back-off starts again from its shortest. */
  succeeded(): void {
    this.failures = 0;
  }

  lose(reason: string): void {
    this.end(problemError("unavailable", say("noConnection", { url: this.urls[this.server], Reason: reason })).problem);
  }

  private receive(text: string): void {
    this.silentBeats = 0;
    let message: ServerMessage | null;
    try {
      message = JSON.parse(text);
    } catch {
      this.lose(say("notJson"));
      return;
    }
    if (message?.type === "welcome") {
      this.welcomed = true;
      this.beat(message.limits.heartbeatMs, true);
    }
    if (message?.type === "pong") this.allowedSilence = 2;
    else if (message?.type === "closing") this.end(message.problem);
    else if (message) this.events.message(message);
  }

  private beat(interval: number, ping: boolean): void {
    clearInterval(this.heartbeat);
    this.silentBeats = 0;
    this.heartbeat = setInterval(() => {
      if (++this.silentBeats > this.allowedSilence) {
        this.allowedSilence = Math.min(this.allowedSilence * 2, 16);
        this.lose(say("silent"));
      } else if (ping) this.send({ type: "ping" });
    }, interval);
  }

  private end(problem: Problem): void {
    this.stop();
    this.failures++;
    const renewable = problem.status === 401 && typeof this.token !== "string";
    const passing = problem.status >= 500 || problem.status === 429 || renewable;
    // A first connection tries each server once, so that a wrong address is reported and not waited for.
    if (!passing || (!this.welcomed && this.failures >= this.urls.length)) {
      this.events.failed(problem);
      return;
    }
    this.server = (this.server + 1) % this.urls.length;
    const passes = Math.floor((this.failures - 1) / this.urls.length);
    const longest = Math.min(FIRST_RETRY_MS * 2 ** passes, LONGEST_RETRY_MS);
    const delay = longest * (0.5 + this.random(1)[0] / 512);
    this.retry = setTimeout(() => this.start(), Math.max(delay, (problem.retryAfter ?? 0) * 1000));
    this.events.lost(problem);
  }
}
