import type { Duplex } from "node:stream";
import { setImmediate } from "node:timers/promises";
import { WebSocket } from "ws";
import { say } from "#messages/requests";
import { type Problem, problemError, type ServerMessage } from "#protocol";
import { Frame } from "./frame.ts";

const MESSAGE_TOO_BIG = 1009;
/** Above this much unsent output, a client's requests and its catch-up wait. */
const HIGH_WATER_BYTES = 256 * 1024;
/** Above this much unhandled input, the socket is not read. */
const INBOX_BYTES = 1024 * 1024;
const INBOX_MESSAGES = 1024;
const SILENT_BEATS = 2;
const CLOSING_MS = 1000;
/** How long one client's messages may keep the event loop. */
const TURN_MS = 10;

export interface CloseNotice {
  readonly code: number;
  readonly reason: string;
  /** Sent before the socket closes. */
  readonly message?: ServerMessage;
}

/** What differs between the protocols that a socket can carry. */
export interface WireProtocol {
  closeNotice(problem: Problem): CloseNotice;
  /** Whether messages are still handled after the client has hung up. Without acknowledgements it cannot wait. */
  readonly outlastsClient?: boolean;
  readonly deflates?: boolean;
}

export const OWN_PROTOCOL: WireProtocol = {
  closeNotice: (problem) => ({
    code: 4000 + problem.status,
    reason: problem.code,
    message: { type: "closing", problem },
  }),
};

/** ws closes by itself at a frame that is too long, before reading it. This says why. */
export function explainingSocket(messageBytes: number, protocol: WireProtocol): typeof WebSocket {
  const { problem } = problemError("too-large", say("messageTooLarge", { n: messageBytes }));
  const closeNotice = protocol.closeNotice(problem);
  class ExplainingSocket extends WebSocket {
    override close(code?: number, reason?: string | Buffer): void {
      const isTooBig = code === MESSAGE_TOO_BIG && this.readyState === WebSocket.OPEN;
      if (isTooBig && closeNotice.message) this.send(JSON.stringify(closeNotice.message));
      // Where no message can say why, the close code and reason must.
      if (isTooBig && !closeNotice.message) super.close(closeNotice.code, closeNotice.reason);
      else super.close(code, reason);
    }
  }
  return ExplainingSocket as typeof WebSocket;
}

/** One socket, with bounds on what waits in either direction, and a heartbeat. */
export class Wire {
  readonly closed: Promise<void>;
  private readonly inbox: Buffer[] = [];
  private inboxBytes = 0;
  private readonly unsent: number[] = [];
  private unsentBytes = 0;
  private silentBeats = 0;
  private accepting = true;
  private hungUp = false;
  private wake?: () => void;

  constructor(
    private readonly socket: WebSocket,
    stream: Duplex,
    private readonly bufferedBytes: number,
    heartbeatMs: number,
    private readonly protocol: WireProtocol,
  ) {
    const heartbeat = setInterval(() => {
      if (++this.silentBeats > SILENT_BEATS) socket.terminate();
      else socket.ping();
    }, heartbeatMs);
    // Any byte counts, since a pong may wait behind a large message.
    stream.on("data", () => {
      this.silentBeats = 0;
    });
    socket.on("message", (data: Buffer) => this.take(data));
    // ws answers each ping by itself, also to a client that does not read the answers.
    socket.on("ping", () => socket.bufferedAmount - this.unsentBytes > HIGH_WATER_BYTES && socket.terminate());
    socket.on("error", () => this.closeSoon());
    this.closed = new Promise((resolve) => {
      socket.once("close", () => {
        clearInterval(heartbeat);
        this.hungUp = true;
        if (protocol.outlastsClient) this.wake?.();
        else this.stopReading();
        resolve();
      });
    });
  }

  get open(): boolean {
    return this.accepting;
  }

  /** The next message, once the client has read most of what was sent. Undefined at the end. */
  async next(): Promise<Buffer | undefined> {
    await this.until(() => this.hungUp || (this.inbox.length > 0 && !this.congested));
    const message = this.inbox.shift();
    this.inboxBytes -= message?.length ?? 0;
    if (this.inbox.length === 0 && this.socket.isPaused) this.socket.resume();
    return message;
  }

  /** Every further message, with pauses in which other clients have their turn. */
  async *messages(): AsyncGenerator<Buffer> {
    let turnEnds = 0;
    for (let message = await this.next(); message; message = await this.next()) {
      yield message;
      if (performance.now() > turnEnds) {
        await setImmediate();
        turnEnds = performance.now() + TURN_MS;
      }
    }
  }

  drained(): Promise<void> {
    return this.until(() => !this.congested);
  }

  tell(message: ServerMessage): void {
    this.send(new Frame(JSON.stringify(message)));
  }

  send(frame: Frame): void {
    if (this.socket.readyState !== WebSocket.OPEN) return;
    const binary = this.protocol.deflates === true && frame.worthDeflating;
    this.sendBytes(binary ? frame.deflated : frame.plain, binary);
  }

  sendBytes(bytes: Uint8Array, binary: boolean): void {
    if (this.socket.readyState !== WebSocket.OPEN) return;
    this.unsent.push(bytes.length);
    this.unsentBytes += bytes.length;
    if (this.overflowing()) {
      this.socket.terminate();
      return;
    }
    this.socket.send(bytes, { binary }, () => {
      this.unsentBytes -= this.unsent.shift() ?? 0;
      // While the socket is not read, its progress is the only sign of life.
      if (this.socket.isPaused) this.silentBeats = 0;
      this.wake?.();
    });
  }

  stopReading(): void {
    this.accepting = false;
    this.inbox.length = 0;
    this.socket.resume();
    this.wake?.();
  }

  close(problem: Problem): void {
    const { code, reason, message } = this.protocol.closeNotice(problem);
    if (message) this.tell(message);
    this.socket.close(code, reason);
    this.closeSoon();
  }

  private get congested(): boolean {
    return this.unsentBytes > Math.min(HIGH_WATER_BYTES, this.bufferedBytes / 2);
  }

  /** The largest frame does not count, so that one large commit drops no one. */
  private overflowing(): boolean {
    if (this.unsentBytes <= this.bufferedBytes) return false;
    return this.unsentBytes - this.unsent.reduce((a, b) => Math.max(a, b)) > this.bufferedBytes;
  }

  private take(message: Buffer): void {
    if (!this.accepting) return;
    this.inbox.push(message);
    this.inboxBytes += message.length;
    if (this.inboxBytes > INBOX_BYTES || this.inbox.length > INBOX_MESSAGES) this.socket.pause();
    this.wake?.();
  }

  private closeSoon(): void {
    this.stopReading();
    const deadline = setTimeout(() => this.socket.terminate(), CLOSING_MS);
    void this.closed.then(() => clearTimeout(deadline));
  }

  /** For one caller at a time. */
  private async until(ready: () => boolean): Promise<void> {
    while (this.accepting && !ready()) {
      await new Promise<void>((resolve) => {
        this.wake = resolve;
      });
    }
  }
}
