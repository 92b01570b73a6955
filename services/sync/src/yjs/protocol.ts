import type { Problem } from "#protocol";
import type { CloseNotice, WireProtocol } from "../socket/wire.ts";

export const YJS_PROTOCOL: WireProtocol = { closeNotice, outlastsClient: true };

/** RFC 6455, 5.5: a control frame holds 125 bytes, two of which are the code. */
const REASON_BYTES = 123;

/**
 * y-websocket gives up at a code from 4400 to 4499, and hands the reason to its `closed` event. The protocol's own
 * permission-denied message is not sent, because y-websocket then prints its address, with the token in it.
 */
function closeNotice({ status, detail }: Problem): CloseNotice {
  if (Buffer.byteLength(detail) <= REASON_BYTES) return { code: 4000 + status, reason: detail };
  const { read } = new TextEncoder().encodeInto(detail, new Uint8Array(REASON_BYTES - Buffer.byteLength("…")));
  return { code: 4000 + status, reason: `${detail.slice(0, read)}…` };
}
