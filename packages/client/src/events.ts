import type { Commit, Peer, Problem } from "#protocol";
import type { EditError } from "./editing/edit.ts";

/** `connecting` covers waiting to try again and catching up. `offline` follows `disconnect()`. `closed` is final. */
export type ConnectionState = "connecting" | "online" | "offline" | "closed";

export interface ClientEvents {
  /** Everyone's commits, once each and in order. */
  commit: (commit: Commit) => void;
  refused: (error: EditError) => void;
  /** `client.actions` has changed. */
  actions: () => void;
  /** Either of the two has changed. */
  undoable: (able: { readonly canUndo: boolean; readonly canRedo: boolean }) => void;
  presence: (peers: readonly Peer[]) => void;
  state: (state: ConnectionState, reason?: Problem) => void;
}
