import type { IncomingMessage, Server } from "node:http";
import type { Duplex } from "node:stream";
import { WebSocketServer } from "ws";
import { type Problem, problemError } from "#protocol";
import { Connection } from "./connection.ts";
import { Hub, type SocketOptions } from "./hub.ts";
import { explainingSocket } from "./wire.ts";

const ROUTE = /^\/v1\/models\/([^/?]+)\/sync(?:\?|$)/;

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

  server.on("upgrade", (request: IncomingMessage, socket: Duplex, head: Buffer) => {
    const name = modelNameIn(request.url ?? "");
    if (closed) refuse(socket, stopping.problem);
    else if (name === undefined) {
      const detail = "Only /v1/models/{model}/sync takes an Upgrade header, with the name percent-encoded in UTF-8.";
      refuse(socket, problemError("not-found", detail).problem);
    } else {
      sockets.handleUpgrade(request, socket, head, (webSocket) => {
        const connection = new Connection(hub, webSocket, socket, name);
        connections.add(connection);
        void connection.gone.then(() => connections.delete(connection));
      });
    }
  });

  return {
    async close(): Promise<void> {
      closed = true;
      unsubscribe();
      for (const connection of connections) connection.end(stopping);
      await Promise.all([...connections].map((connection) => connection.gone));
    },
  };
}

function modelNameIn(url: string): string | undefined {
  const name = ROUTE.exec(url)?.[1];
  try {
    return name && decodeURIComponent(name);
  } catch {
    return undefined;
  }
}

function refuse(socket: Duplex, problem: Problem): void {
  const body = JSON.stringify(problem);
  const headers = `Connection: close\r\nContent-Type: application/problem+json\r\nContent-Length: ${Buffer.byteLength(body)}`;
  socket.on("error", () => socket.destroy());
  socket.end(`HTTP/1.1 ${problem.status} ${problem.title}\r\n${headers}\r\n\r\n${body}`, () => socket.destroy());
}
