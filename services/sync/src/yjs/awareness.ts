import { createHash } from "node:crypto";
import { z } from "zod";
import { say } from "#messages/requests";
import { MAX_UNSAVED_TEXT, problemError, type UnsavedText } from "#protocol";
import { readJson } from "../read-json.ts";
import { GATHER_MS, type Presence, type Present } from "../socket/presence.ts";
import type { AwarenessEntry } from "./messages.ts";

const STATE_BYTES = 16 * 1024;
const STATE_NESTING = 32;
/** y-protocols forgets a state after 30 s, and y-websocket leaves a socket that has been silent for as long. */
const RENEW_MS = 10_000;
const GONE = "null";

const fields = z.record(z.string(), z.unknown());

/** Where a stock client is, and who the server knows it to be. */
interface Participant {
  /** The id of the model or branch. */
  readonly room: string;
  readonly key: string;
  readonly peer: Pick<Present, "id" | "user" | "application">;
}

/** One stock client's awareness, as a view of the model's presence: it is a peer there, and sees those on its entity. */
export class EntityAwareness {
  /** The others on the entity, by peer id, in the order in which they came. */
  private readonly others = new Map<string, Present>();
  /** What the client has been told, by awareness id. */
  private shown = new Map<number, { readonly peer: Present; readonly entry: AwarenessEntry }>();
  private readonly stops: (() => void)[];
  private self: Present;
  /** The one awareness id that this socket speaks for. */
  private client?: number;
  private clock = 0;

  constructor(
    private readonly presence: Presence,
    private readonly participant: Participant,
    private readonly send: (entries: AwarenessEntry[]) => void,
  ) {
    const renewal = setInterval(() => this.tellAll(), RENEW_MS).unref();
    this.stops = [
      () => clearInterval(renewal),
      () => presence.remove(participant.room, participant.peer.id),
      presence.subscribe(participant.room, ({ peers, left }) => this.follow(peers, left)),
    ];
    this.self = { ...participant.peer, selection: [participant.key], awareness: null };
    presence.set(participant.room, this.self);
    this.follow(presence.list(participant.room), []);
  }

  /** y-websocket sends back every state that it hears, so those of others are expected here, and mean nothing. */
  take(entries: readonly AwarenessEntry[]): void {
    this.client ??= entries.find((entry) => this.mayClaim(entry))?.client;
    const own = entries.findLast(({ client }) => client === this.client);
    if (!own || own.clock < (this.self.awareness?.clock ?? 0)) return;
    this.publish({ awareness: { ...own, state: own.state === GONE ? GONE : this.signed(own.state) } });
  }

  setTyping(typing: UnsavedText | undefined): void {
    this.publish({ typing: typing && typing.text.length <= MAX_UNSAVED_TEXT ? typing : undefined });
  }

  tellAll(): void {
    this.send(this.changes(true));
  }

  close(): void {
    for (const stop of this.stops.splice(0)) stop();
  }

  private publish(change: Partial<Present>): void {
    this.self = { ...this.self, ...change };
    if (this.stops.length > 0) this.presence.set(this.participant.room, this.self);
  }

  /** A user's earlier socket may linger with the same id, so their own is not taken for someone else's. */
  private mayClaim({ client, state }: AwarenessEntry): boolean {
    const holder = this.shown.get(client)?.peer;
    if (holder && (holder.user !== this.self.user || !holder.awareness)) return false;
    return state !== GONE && !state.includes('"ifcsync":{"user":');
  }

  /** With the token's user in place of any name that the client gave itself. */
  private signed(text: string): string {
    const bytes = Buffer.from(text);
    if (bytes.length > STATE_BYTES) {
      throw problemError("too-large", say("awarenessTooLarge", { n: STATE_BYTES }));
    }
    const state = fields.safeParse(readJson(bytes, STATE_NESTING)).data;
    if (!state) throw problemError("bad-request", say("awarenessNotObject"));
    const { user, application } = this.self;
    const named = { ...fields.safeParse(state.user).data, name: user };
    return JSON.stringify({ ...state, user: named, ifcsync: { user, application } });
  }

  private follow(peers: readonly Present[], left: readonly string[]): void {
    const { key } = this.participant;
    let changed = false;
    for (const id of left) changed = this.others.delete(id) || changed;
    for (const peer of peers) {
      const isHere = peer.id !== this.self.id && (peer.typing?.key === key || peer.selection.includes(key));
      if (isHere) this.others.set(peer.id, peer);
      changed = isHere || this.others.delete(peer.id) || changed;
    }
    const entries = changed ? this.changes(false) : [];
    if (entries.length > 0) this.send(entries);
  }

  /** What the client has yet to hear, or with `all` every state. */
  private changes(all: boolean): AwarenessEntry[] {
    // A client remembers clocks across its connections, so that of our own peers follows the time.
    this.clock = Math.max(this.clock + 1, Math.floor(Date.now() / GATHER_MS));
    const before = this.shown;
    const entries: AwarenessEntry[] = [];
    this.shown = new Map();
    for (const [client, peer] of this.holders()) {
      const told = before.get(client);
      const entry = !all && told?.peer === peer ? told.entry : (peer.awareness ?? this.entryOf(client, peer));
      const isNew = entry.state !== told?.entry.state || entry.clock !== told.entry.clock;
      if (all || isNew) entries.push(entry);
      this.shown.set(client, { peer, entry });
    }
    for (const [client, { entry }] of before) {
      if (!this.shown.has(client) && client !== this.client) entries.push({ ...entry, state: GONE });
    }
    return entries;
  }

  /** Who speaks for each awareness id: the first user to use it, and of their sockets the one that is furthest on. */
  private holders(): Map<number, Present> {
    const holders = new Map<number, Present>();
    for (const peer of this.others.values()) {
      if (peer.awareness === null) continue;
      const client = peer.awareness?.client ?? createHash("sha256").update(peer.id).digest().readUInt32BE();
      const first = holders.get(client);
      const isLater = first?.user === peer.user && (peer.awareness?.clock ?? 0) > (first.awareness?.clock ?? Infinity);
      if (client !== this.client && (!first || isLater)) holders.set(client, peer);
    }
    return holders;
  }

  /** For a peer of our own protocol. */
  private entryOf(client: number, { user, application, typing }: Present): AwarenessEntry {
    const ifcsync = { user, application, typing: typing?.key === this.participant.key ? typing : undefined };
    return { client, clock: this.clock % 2 ** 32, state: JSON.stringify({ user: { name: user }, ifcsync }) };
  }
}
