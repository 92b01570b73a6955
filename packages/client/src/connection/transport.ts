import { inflateSync, strFromU8 } from "fflate/browser";
import NodeWebSocket from "ws";
import { say } from "#messages/client";

export interface TransportEvents {
  open(): void;
  message(text: string): void;
  /** The connection ended, or could not be made. */
  close(reason: string): void;
}

export interface OpenSocket {
  send(text: string): void;
  close(): void;
}

/** Starts one connection. It calls `events` only after it has returned. */
export type Transport = (url: string, events: TransportEvents) => OpenSocket;

/** The platform's WebSocket, or that of ws where there is none. In a browser bundle ws resolves to an empty shell. */
export const webSocketTransport: Transport = (url, events) => {
  const Native = (globalThis as { WebSocket?: unknown }).WebSocket as typeof NodeWebSocket | undefined;
  const address = `${url}${url.includes("?") ? "&" : "?"}deflate=true`;
  // A commit is as large as its changes, so what the server sends has no limit.
  const socket = Native ? new Native(address) : new NodeWebSocket(address, { maxPayload: 0 });
  socket.binaryType = "arraybuffer";
  socket.onopen = () => events.open();
  socket.onmessage = ({ data }) => events.message(typeof data === "string" ? data : inflated(data as ArrayBuffer));
  socket.onerror = ({ message }) => events.close(message || say("connectionFailed"));
  socket.onclose = ({ code }) => events.close(say("connectionClosed", { code }));
  return {
    send: (text) => socket.send(text),
    // Waiting for a dead peer's closing handshake would keep a Node process alive.
    close: () => (Native ? socket.close() : socket.terminate()),
  };
};

/** A damaged frame gives no JSON, which ends the connection. */
function inflated(frame: ArrayBuffer): string {
  try {
    return strFromU8(inflateSync(new Uint8Array(frame)));
  } catch {
    return "";
  }
}
