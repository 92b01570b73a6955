import type { EditStorage, KeptEdit } from "../editing/kept-edits.ts";
import type { Transport } from "./transport.ts";

export interface ConnectOptions {
  /** Such as `http://127.0.0.1:4380`. Several are tried in turn. */
  readonly server: string | readonly string[];
  readonly model: string;
  /** The name of an open branch, which all reads and edits then go to. By default, and with `main`, the model itself. */
  readonly branch?: string;
  /** A function is called before each connection, so that edits outlast a token that expires. */
  readonly token: string | (() => string | Promise<string>);
  /** Goes into the owner history of what this client changes. */
  readonly application?: string;
  /** Is told of each pending edit, so that it can outlast this client. */
  readonly storage?: EditStorage;
  /** What the storage still has of one earlier session. This client continues that session, and sends these first. */
  readonly resume?: readonly KeptEdit[];
  readonly transport?: Transport;
  /** The source of the session's name, of new GlobalIds and of the back-off's jitter. */
  readonly random?: (bytes: number) => Uint8Array;
}
