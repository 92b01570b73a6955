import { setTimeout } from "node:timers/promises";
import type { WebSocket } from "ws";
import { quantile } from "../timing.ts";

const MARK = Buffer.from("~edit ");
const DIGITS = 7;
const PATIENCE_MS = 120_000;

/** Sockets that each follow all of some entities. */
export interface Seats {
  readonly sockets: readonly WebSocket[];
  /** The frame by which a seat sets the Name of one of the entities. A seat's frames must be sent in this order. */
  rename(seat: number, entity: number, name: string): Uint8Array | string;
  /** For a server that compresses. Each client unpacks its own copy. */
  unpacked?(frame: Buffer, binary: boolean): Buffer;
}

let editsMade = 0;

/**
 * Clients that send prepared edits and keep no replica, so that the server is what is measured. An edit has arrived
 * at a client when its new name is among the bytes that the client received.
 */
export class Crowd {
  private sent = 0;

  /** Each entity has one writer. */
  constructor(
    private readonly seats: Seats,
    private readonly entities: number,
  ) {}

  /** Edits a second. A new one is sent whenever one has reached every client. */
  async flood(edits: number, inFlight: number): Promise<number> {
    const { send, done } = this.prepare(edits, () => send());
    const start = performance.now();
    for (let count = 0; count < inFlight; count++) send();
    await done;
    return (edits / (performance.now() - start)) * 1000;
  }

  /** The 99th percentile of the milliseconds until an edit has reached every client. It sends on time regardless. */
  async pace(perSecond: number, seconds: number): Promise<number> {
    const sentAt: number[] = [];
    const delays: number[] = [];
    const { send, done } = this.prepare(perSecond * seconds, (edit) => delays.push(performance.now() - sentAt[edit]));
    const start = performance.now();
    while (sentAt.length < perSecond * seconds) {
      await setTimeout(Math.max(0, start + (sentAt.length * 1000) / perSecond - performance.now()));
      sentAt.push(performance.now());
      send();
    }
    await done;
    return quantile(delays, 0.99);
  }

  close(): void {
    for (const socket of this.seats.sockets) socket.terminate();
  }

  private prepare(edits: number, onArrival: (edit: number) => void): { send(): void; done: Promise<void> } {
    const { sockets } = this.seats;
    const first = editsMade;
    const frames = Array.from({ length: edits }, () => {
      const entity = this.sent++ % this.entities;
      const seat = entity % sockets.length;
      return { seat, frame: this.seats.rename(seat, entity, `${MARK}${String(editsMade++).padStart(DIGITS, "0")}`) };
    });
    const reached = new Uint16Array(edits);
    let [next, arrived] = [0, 0];
    const all = new Promise<void>((resolve) => {
      for (const socket of sockets) {
        const seen = new Uint8Array(edits);
        socket.removeAllListeners("message").on("message", (frame: Buffer, binary: boolean) => {
          const bytes = this.seats.unpacked?.(frame, binary) ?? frame;
          for (let at = bytes.indexOf(MARK); at >= 0; at = bytes.indexOf(MARK, at + 1)) {
            const edit = numberAt(bytes, at + MARK.length) - first;
            if (seen[edit] !== 0) continue;
            seen[edit] = 1;
            if (++reached[edit] < sockets.length) continue;
            onArrival(edit);
            if (++arrived === edits) resolve();
          }
        });
      }
    });
    const late = setTimeout(PATIENCE_MS, undefined, { ref: false }).then(() => {
      throw new Error(`Only ${arrived} of ${edits} edits reached every client.`);
    });
    const send = (): void => {
      const edit = frames.at(next++);
      if (edit) sockets[edit.seat].send(edit.frame);
    };
    return { send, done: Promise.race([all, late]) };
  }
}

function numberAt(bytes: Buffer, start: number): number {
  let number = 0;
  for (let at = start; at < start + DIGITS; at++) number = number * 10 + bytes[at] - 48;
  return number;
}
