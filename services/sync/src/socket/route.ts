import type { IncomingMessage } from "node:http";
import { MAIN } from "#protocol";
import type { Address } from "./admission.ts";

const ROUTE = /^\/v1\/models\/([^/?]+)\/(?:sync|(yjs)(?:\/([^?]*))?)(?:\?(.*))?$/;

export interface SocketRoute extends Address {
  /** The entity that a stock Yjs client asks for. Absent on our own protocol. */
  readonly key?: string;
  readonly query: URLSearchParams;
}

/** The socket that a request asks for, if it does. */
export function socketRouteOf({ url = "", headers }: IncomingMessage): SocketRoute | undefined {
  const match = headers.upgrade?.toLowerCase() === "websocket" && ROUTE.exec(url);
  if (!match) return undefined;
  const [, model, yjs, key = "", search] = match;
  const query = new URLSearchParams(search);
  const branch = query.get("branch") ?? MAIN;
  try {
    return { model: decodeURIComponent(model), branch, key: yjs && decodeURIComponent(key), query };
  } catch {
    // y-websocket encodes no name, and shows nothing of an HTTP answer. On the socket it is told what is missing.
    return yjs ? { model, branch, key, query } : undefined;
  }
}
