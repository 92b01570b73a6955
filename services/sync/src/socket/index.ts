import type { IncomingMessage, Server } from "node:http";
import type { Duplex } from "node:stream";
import { WebSocketServer } from "ws";
import { MAIN, problemError } from "#protocol";
import { Connection } from "./connection.ts";
import { Hub, type SocketOptions } from "./hub.ts";
import { explainingSocket } from "./wire.ts";

const ROUTE = /^\/v1\/models\/([^/?]+)\/sync(?:\?|$)/;
/** A node without NATS hears of no commit and no revocation, so in the end it sends its clients to look for another. */
const CUT_OFF_SECONDS = 10;

/** Serves `GET /v1/models/{model}/sync` on an HTTP server. */
export function attachSockets(server: Server, options: SocketOptions): { close(): Promise<void> } {
  const hub = new Hub(options);
  const sockets = new WebSocketServer({
    noServer: true,
    clientTracking: false,
    maxPayload: options.limits.messageBytes,
    WebSocket: explainingSocket(options.limits.messageBytes),
  });
  const connections = new Set<Connection>();
  const stopping = problemError("unavailable", "The server is shutting down.");
  let closed = false;

  const unsubscribe = options.store.catalog.subscribe((event) => {
    for (const connection of connections) connection.onCatalog(event);
  });

  const { nats, metrics } = options;
  const cutOff = problemError("unavailable", "This node cannot reach NATS.");
  let secondsCutOff = 0;
  const watch = setInterval(() => {
    secondsCutOff = nats && !nats.connected() ? secondsCutOff + 1 : 0;
    if (secondsCutOff >= CUT_OFF_SECONDS) for (const connection of connections) connection.end(cutOff);
  }, 1000).unref();

  server.on("upgrade", (request: IncomingMessage, socket: Duplex, head: Buffer) => {
    const name = socketModelOf(request);
    if (closed) socket.destroy();
    else if (name === undefined) serveAsHttp(server, request, socket, head);
    else {
      sockets.handleUpgrade(request, socket, head, (webSocket) => {
        const query = new URLSearchParams(request.url?.replace(/^[^?]*/, ""));
        const address = { model: name, branch: query.get("branch") ?? MAIN };
        const connection = new Connection(hub, webSocket, socket, address, query.getAll("deflate").includes("true"));
        connections.add(connection);
        metrics?.sockets.inc();
        void connection.gone.then(() => {
          connections.delete(connection);
          metrics?.sockets.dec();
        });
      });
    }
  });

  return {
    async close(): Promise<void> {
      closed = true;
      clearInterval(watch);
      unsubscribe();
      for (const connection of connections) connection.end(stopping);
      await Promise.all([...connections].map((connection) => connection.gone));
    },
  };
}

/** The model whose socket a request asks for, if it does. */
export function socketModelOf({ url = "", headers }: IncomingMessage): string | undefined {
  if (headers.upgrade?.toLowerCase() !== "websocket") return undefined;
  const name = ROUTE.exec(url)?.[1];
  try {
    return name && decodeURIComponent(name);
  } catch {
    return undefined;
  }
}

/**
 * A Node that lacks `shouldUpgradeCallback` hands over every request with an Upgrade header, and some HTTP clients,
 * Java's among them, offer h2c on all of theirs. Such a request goes back to the server without the offer.
 */
function serveAsHttp(server: Server, request: IncomingMessage, socket: Duplex, head: Buffer): void {
  const { method, url, httpVersion, rawHeaders } = request;
  const headers = rawHeaders.flatMap((name, at) =>
    at % 2 === 0 && name.toLowerCase() !== "upgrade" ? `${name}: ${rawHeaders[at + 1]}\r\n` : [],
  );
  const start = Buffer.from(`${method} ${url} HTTP/${httpVersion}\r\n${headers.join("")}\r\n`, "latin1");
  socket.unshift(Buffer.concat([start, head]));
  server.emit("connection", socket);
}
