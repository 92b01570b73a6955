import { IncomingMessage } from "node:http";

/**
 * Node hands every request that has an Upgrade header to the sockets, and Java's client and `curl --http2` offer
 * `h2c` on ordinary requests. Node 20 has no setting for this, but it decides by reading `upgrade`.
 */
export class Incoming extends IncomingMessage {
  declare private offersUpgrade: boolean;

  get upgrade(): boolean {
    return this.offersUpgrade && this.headers.upgrade?.toLowerCase() === "websocket";
  }

  set upgrade(offered: boolean) {
    this.offersUpgrade = offered;
  }
}
