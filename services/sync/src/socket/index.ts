import type { IncomingMessage, Server } from "node:http";
import type { Duplex } from "node:stream";
import { WebSocketServer } from "ws";
import { say as sayRequests } from "#messages/requests";
import { say } from "#messages/storage";
import { problemError } from "#protocol";
import { YjsConnection } from "../yjs/connection.ts";
import { YJS_PROTOCOL } from "../yjs/protocol.ts";
import { Connection } from "./connection.ts";
import { Hub, type SocketOptions } from "./hub.ts";
import { socketRouteOf } from "./route.ts";
import { explainingSocket, OWN_PROTOCOL, type WireProtocol } from "./wire.ts";

/** A node without NATS hears of no commit and no revocation, so in the end it sends its clients to look for another. */
const CUT_OFF_SECONDS = 10;

/** Serves `GET /v1/models/{model}/sync` and `GET /v1/models/{model}/yjs/{key}` on an HTTP server. */
export function attachSockets(server: Server, options: SocketOptions): { close(): Promise<void> } {
  const hub = new Hub(options);
  const { messageBytes } = options.limits;
  const serverOf = (protocol: WireProtocol): WebSocketServer =>
    new WebSocketServer({
      noServer: true,
      clientTracking: false,
      maxPayload: messageBytes,
      WebSocket: explainingSocket(messageBytes, protocol),
    });
  const [own, yjs] = [serverOf(OWN_PROTOCOL), serverOf(YJS_PROTOCOL)];
  const connections = new Set<Connection | YjsConnection>();
  const stopping = problemError("unavailable", say("shuttingDown"));
  let closed = false;

  const unsubscribe = options.store.catalog.subscribe((event) => {
    for (const connection of connections) connection.admission.onCatalog(event);
  });

  const { nats, metrics } = options;
  const cutOff = problemError("unavailable", sayRequests("noNats"));
  let secondsCutOff = 0;
  const watch = setInterval(() => {
    secondsCutOff = nats && !nats.connected() ? secondsCutOff + 1 : 0;
    if (secondsCutOff >= CUT_OFF_SECONDS) for (const connection of connections) connection.end(cutOff);
  }, 1000).unref();

  server.on("upgrade", (request: IncomingMessage, socket: Duplex, head: Buffer) => {
    const route = socketRouteOf(request);
    if (closed) socket.destroy();
    else if (route === undefined) serveAsHttp(server, request, socket, head);
    else {
      const [sockets, Kind] = route.key === undefined ? [own, Connection] : [yjs, YjsConnection];
      sockets.handleUpgrade(request, socket, head, (webSocket) => {
        const connection = new Kind(hub, webSocket, socket, route);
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
