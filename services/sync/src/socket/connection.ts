import { randomUUID } from "node:crypto";
import type { Duplex } from "node:stream";
import { setTimeout as delay, setImmediate } from "node:timers/promises";
import type { WebSocket } from "ws";
import { say } from "#messages/requests";
import { clientIdOf } from "#model";
import { type ClientMessage, type Peer, PROTOCOL_VERSION, problemError } from "#protocol";
import { pageSize } from "#store";
import { hasRole } from "../access.ts";
import { Admission } from "./admission.ts";
import { catchUp } from "./catch-up.ts";
import { Frame } from "./frame.ts";
import type { Hub } from "./hub.ts";
import { OwnPresence } from "./own-presence.ts";
import { withoutAwareness } from "./presence.ts";
import { readMessage } from "./read-message.ts";
import type { Member, Room } from "./room.ts";
import { Rounds } from "./rounds.ts";
import type { SocketRoute } from "./route.ts";
import { OWN_PROTOCOL, Wire } from "./wire.ts";

const HELLO_BYTES = 16 * 1024;
const MAX_LOADED = 250_000;
/** How long the last message waits for commits under way, so that the client hears what became of them. */
const CLOSING_WAIT_MS = 2000;

interface Admitted {
  readonly room: Room;
  readonly rounds: Rounds;
  readonly peer: Peer;
  readonly presence: OwnPresence;
}

/** One socket, from its hello to its end. Its messages are handled one at a time. */
export class Connection {
  /** Resolves once the socket is closed and its commits are decided. */
  readonly gone: Promise<void>;
  readonly admission: Admission;
  private readonly wire: Wire;
  private readonly keys = new Set<string>();
  private readonly cleanUps: (() => void)[] = [];
  private rounds?: Rounds;
  private claimed?: Promise<void>;

  constructor(
    private readonly hub: Hub,
    socket: WebSocket,
    stream: Duplex,
    private readonly route: SocketRoute,
  ) {
    const protocol = { ...OWN_PROTOCOL, deflates: route.query.getAll("deflate").includes("true") };
    this.wire = new Wire(socket, stream, hub.options.limits.bufferedBytes, hub.heartbeatMs, protocol);
    this.admission = new Admission(hub.options, (reason) => this.end(reason));
    this.guardHello(socket, stream);
    const served = this.serve().catch((error: unknown) => this.end(error));
    this.gone = Promise.all([served, this.wire.closed]).then(async () => {
      this.admission.close();
      await this.rounds?.answered;
      for (const cleanUp of this.cleanUps) cleanUp();
    });
  }

  end(reason: unknown): void {
    if (!this.wire.open) return;
    const problem = this.hub.problemOf(reason);
    this.wire.stopReading();
    const waited = Promise.race([this.rounds?.answered, delay(CLOSING_WAIT_MS, undefined, { ref: false })]);
    void waited.then(() => this.wire.close(problem));
  }

  async giveWay(): Promise<void> {
    this.end(problemError("unavailable", say("takenOver")));
    await Promise.all([this.claimed, this.rounds?.answered]);
  }

  /** Until its first message is whole, a stranger gets little time and little memory. */
  private guardHello(socket: WebSocket, stream: Duplex): void {
    const late = problemError("unavailable", say("noHello", { ms: this.hub.helloMs }));
    let bytes = 0;
    let guarding = true;
    const deadline = setTimeout(async () => {
      // Timers run before sockets are read, so on a busy server the hello may have been waiting all along.
      await setImmediate();
      if (guarding) this.end(late);
    }, this.hub.helloMs);
    const count = (chunk: Buffer): void => {
      bytes += chunk.length;
      if (!guarding || bytes <= HELLO_BYTES) return;
      this.end(helloTooLarge());
      // Closing reads on, to find the client's answer, and would gather the rest of the message.
      void setImmediate().then(() => socket.pause());
    };
    const relax = (): void => {
      guarding = false;
      clearTimeout(deadline);
      stream.off("data", count);
    };
    stream.on("data", count);
    socket.once("message", relax).once("close", relax);
  }

  private async serve(): Promise<void> {
    const { limits, store } = this.hub.options;
    const first = await this.wire.next();
    if (!first) return;
    if (first.length > HELLO_BYTES) throw helloTooLarge();
    const hello = readMessage(first, limits);
    if ("error" in hello) throw hello.error;
    if (hello.message.type !== "hello") throw problemError("unauthorized", say("helloFirst"));
    const admitted = await this.admit(hello.message);

    for await (const bytes of this.wire.messages()) {
      if (this.admission.mayBeStale) {
        await store.catalog.refresh();
        if (!this.wire.open) return;
      }
      const reading = readMessage(bytes, limits);
      if ("message" in reading) {
        const { message } = reading;
        const request = "request" in message ? message.request : undefined;
        await this.handle(message, bytes.length, admitted).catch((error: unknown) => this.complain(error, request));
      } else {
        const { type, round, commit, request } = reading.about;
        if (type === "commit" && commit && round !== undefined) admitted.rounds.refuse(round, commit, reading.error);
        else this.complain(reading.error, request);
      }
    }
  }

  private async admit(hello: ClientMessage<"hello">): Promise<Admitted> {
    const { hub, wire } = this;
    const address = { ...this.route, modelId: hello.modelId, branchId: hello.branchId };
    const { modelId, branchId, principal } = await this.admission.check(hello.token, address);
    const room = hub.room(modelId, branchId);
    const member: Member = {
      keys: this.keys,
      live: false,
      send: (frame) => (this.admission.expelled ? undefined : wire.send(frame)),
      end: (reason) => {
        // The next batch must not reach a client that missed this one.
        member.live = false;
        this.end(reason);
      },
    };
    this.cleanUps.push(room.join(member));
    await room.opened;
    await room.model.catchUp();
    const { user, role } = principal;
    const author = this.admission.authorOf(principal, hello.application, hello.session);
    if (hello.after !== undefined && hello.after > room.revision) {
      const detail = say("clientAhead", { after: hello.after, revision: room.revision });
      throw problemError("bad-request", detail);
    }

    const session = JSON.stringify([room.id, user, hello.session]);
    this.claimed = hub.claim(session, this);
    this.cleanUps.push(() => hub.unclaim(session, this));
    await this.claimed;
    const peer = { id: randomUUID(), user, application: hello.application, selection: [] };
    const rounds = new Rounds(hub, wire, room.model, { modelId, socket: peer.id }, principal, author);
    this.rounds = rounds;
    this.cleanUps.unshift(() => room.model.onRelease([...this.keys], peer.id));
    const presence = new OwnPresence(
      peer,
      (changed) => hub.presence.set(room.id, changed),
      async (text) => hasRole(principal, "editor") && room.model.wouldLand(text, author),
    );
    this.cleanUps.unshift(() => presence.close());
    const admitted = { room, rounds, peer, presence };
    if (!wire.open) return admitted;

    const { messageBytes, nesting } = hub.options.limits;
    wire.tell({
      type: "welcome",
      protocol: PROTOCOL_VERSION,
      modelId,
      branchId,
      schema: room.model.schema,
      revision: room.revision,
      user,
      role,
      clientId: clientIdOf(author),
      peerId: peer.id,
      limits: { messageBytes, nesting, heartbeatMs: hub.heartbeatMs },
    });
    await catchUp(wire, room, hello.after ?? room.revision, () => this.goLive(member, admitted));
    return admitted;
  }

  private goLive(member: Member, { room, peer }: Admitted): void {
    const { hub, wire } = this;
    member.live = true;
    this.cleanUps.push(() => hub.presence.remove(room.id, peer.id));
    hub.presence.set(room.id, peer);
    wire.tell({ type: "presence", peers: hub.presence.list(room.id).map(withoutAwareness), left: [] });
    wire.tell({ type: "live" });
  }

  private async handle(message: ClientMessage, bytes: number, { room, rounds, presence }: Admitted): Promise<void> {
    switch (message.type) {
      case "commit":
        return rounds.submit(message, bytes);
      case "load":
        return room.load(message.key, (key, state) => {
          const isFull = this.keys.size >= MAX_LOADED && !this.keys.has(key);
          if (isFull || this.keys.has(key)) room.model.onRelease([key]);
          if (isFull) return this.complain(tooManyLoaded(), message.request);
          this.keys.add(key);
          this.answer("loaded", message.request, state);
        });
      case "release":
        if (this.keys.delete(message.key)) room.model.onRelease([message.key]);
        return;
      case "search": {
        const page = await room.model.search({ ...message.query, limit: pageSize(message.query.limit) });
        return this.answer("found", message.request, page);
      }
      case "select":
        return presence.select(message.selection);
      case "typing":
        return presence.type(message.typing);
      case "sync":
        await room.model.catchUp();
        return this.wire.tell({ type: "synced", request: message.request });
      case "ping":
        return this.wire.tell({ type: "pong" });
      case "hello":
        throw problemError("bad-request", say("secondHello"));
    }
  }

  /** `fields` is a JSON object with the rest of the message. */
  private answer(type: "loaded" | "found", request: number, fields: string): void {
    this.wire.send(new Frame(`{"type":"${type}","request":${request},${fields.slice(1)}`));
  }

  private complain(error: unknown, request: number | undefined): void {
    this.wire.tell({ type: "problem", request, problem: this.hub.problemOf(error) });
  }
}

const helloTooLarge = (): Error => problemError("too-large", say("helloTooLarge", { n: HELLO_BYTES }));
const tooManyLoaded = (): Error => problemError("too-large", say("tooManyLoaded", { n: MAX_LOADED }));
