import { randomUUID } from "node:crypto";
import type { Duplex } from "node:stream";
import type { WebSocket } from "ws";
import { say as sayModels } from "#messages/models";
import { say } from "#messages/requests";
import { ProblemError, problemError } from "#protocol";
import { type DocumentListener, type DocumentMembership, reference } from "#store";
import { type Principal, requireRole } from "../access.ts";
import { Admission } from "../socket/admission.ts";
import type { Hub } from "../socket/hub.ts";
import type { SocketRoute } from "../socket/route.ts";
import { Wire } from "../socket/wire.ts";
import { EntityAwareness } from "./awareness.ts";
import { awarenessMessage, readYjsMessage, syncAnswer, syncRequest, updateMessage } from "./messages.ts";
import { YJS_PROTOCOL } from "./protocol.ts";

const APPLICATION = "Yjs client";
/** How much is read from a socket before its token is known to be good. */
const STRANGER_BYTES = 16 * 1024;
/** Many providers come back at once whatever the close code, so a refusal waits this long. */
const REFUSAL_MS = 1000;

interface Joined {
  readonly principal: Principal;
  readonly document: DocumentMembership;
  readonly awareness: EntityAwareness;
}

/** The socket of a stock Yjs client, on one entity's open document. Its messages are handled one at a time. */
export class YjsConnection {
  /** Resolves once the socket is closed and its last update is decided. */
  readonly gone: Promise<void>;
  readonly admission: Admission;
  private readonly wire: Wire;
  private readonly trust: () => void;
  private joined?: Joined;
  private askedBack = false;

  constructor(
    private readonly hub: Hub,
    socket: WebSocket,
    stream: Duplex,
    route: SocketRoute,
  ) {
    this.wire = new Wire(socket, stream, hub.options.limits.bufferedBytes, hub.heartbeatMs, YJS_PROTOCOL);
    this.admission = new Admission(hub.options, (reason) => this.end(reason));
    this.trust = holdBack(socket, stream);
    const served = this.serve(route).catch((error: unknown) => this.end(error));
    this.gone = served.then(async () => {
      this.admission.close();
      this.joined?.awareness.close();
      this.joined?.document.close();
      await this.wire.closed;
    });
  }

  end(reason: unknown): void {
    if (!this.wire.open) return;
    const problem = this.hub.problemOf(reason);
    this.wire.stopReading();
    const isPassing = this.joined !== undefined && problem.code === "unavailable";
    setTimeout(() => this.wire.close(problem), isPassing ? 0 : REFUSAL_MS);
  }

  private async serve(route: SocketRoute): Promise<void> {
    const joined = await this.join(route);
    this.joined = joined;
    for await (const bytes of this.wire.messages()) {
      const message = readYjsMessage(bytes);
      if (message.type === "sync") await joined.document.sync(message.stateVector);
      else if (message.type === "update") await this.update(message.update, joined);
      else if (message.type === "awareness") joined.awareness.take(message.entries);
      else joined.awareness.tellAll();
    }
  }

  private async join({ key, query, ...address }: SocketRoute): Promise<Joined> {
    const { store } = this.hub.options;
    const token = query.get("token");
    if (!token) throw problemError("unauthorized", say("tokenInAddress"));
    const { modelId, branchId, principal } = await this.admission.check(token, address);
    if (!key) throw problemError("not-found", say("badYjsAddress"));
    this.trust();

    const listener = reference<DocumentListener>({
      onUpdate: (update) => this.send(updateMessage(update)),
      onSynced: (update, stateVector) => {
        // The request goes first: once merged, an offline value that lost is gone, and `refusals` could not list it.
        // Once is enough, since the client sends every later edit by itself.
        if (!this.askedBack) this.send(syncRequest(stateVector));
        this.askedBack = true;
        this.send(syncAnswer(update));
      },
      onTyping: (typing) => this.joined?.awareness.setTyping(typing),
      close: (reason) => this.end(reason ?? problemError("unavailable", sayModels("notHeld"))),
    });
    const author = this.admission.authorOf(principal, APPLICATION);
    const document = await store.models.handle(modelId, branchId).call("joinDocument", key, { author }, listener);
    const peer = { id: randomUUID(), user: principal.user, application: APPLICATION };
    const participant = { room: branchId ?? modelId, key: document.key, peer };
    const awareness = new EntityAwareness(this.hub.presence, participant, (entries) =>
      this.send(awarenessMessage(entries)),
    );
    return { principal, document, awareness };
  }

  private async update(update: Uint8Array, { principal, document }: Joined): Promise<void> {
    const { catalog } = this.hub.options.store;
    await this.hub.options.rateLimiter.wait(principal.user);
    if (this.admission.mayBeStale) await catalog.refresh();
    if (!this.wire.open) return;
    await document.update(update, { catalogPosition: catalog.position, refusal: whyReadOnly(principal) });
  }

  private send(message: Uint8Array): void {
    if (this.wire.open) this.wire.sendBytes(message, true);
  }
}

function whyReadOnly(principal: Principal): string | undefined {
  try {
    requireRole(principal, "editor");
    return undefined;
  } catch (error) {
    if (error instanceof ProblemError) return error.problem.detail;
    throw error;
  }
}

/** Gives a stranger little memory, until the function that it returns is called. */
function holdBack(socket: WebSocket, stream: Duplex): () => void {
  let bytes = 0;
  const count = (chunk: Buffer): void => {
    bytes += chunk.length;
    if (bytes > STRANGER_BYTES) socket.pause();
  };
  stream.on("data", count);
  return () => {
    stream.off("data", count);
    socket.resume();
  };
}
