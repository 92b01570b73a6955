import type { Author } from "#model";
import type { UnsavedText } from "#protocol";
import type { Closable } from "../workers/channel.ts";

/** Who joins an open document. */
export interface Joiner {
  /** Their edits are committed as this author. */
  readonly author: Author;
}

/** What holds for one update at the moment when it arrives. */
export interface UpdateTerms {
  /** How much of the catalog the caller has seen, so that a change of rights holds at once. */
  readonly catalogPosition: number;
  /** Why all of its edits are taken back, such as a token that may only read. */
  readonly refusal?: string;
}

/** Its functions are called in the order in which things happened to the document. `close` tells why it ended. */
export interface DocumentListener extends Closable {
  /** A Yjs update, which is stored already. Nothing comes before the first `sync` has been answered. */
  onUpdate(update: Uint8Array): void;
  /**
   * The answer to `sync`: what the client lacks, and the document's state vector. Send the state vector first. A client
   * that merges before it answers drops those of its values that lose, and `refusals` could not give them back.
   */
  onSynced(update: Uint8Array, stateVector: Uint8Array): void;
  /** The text that this member is typing in, as it stands. Undefined once their typing is committed or taken back. */
  onTyping(typing: UnsavedText | undefined): void;
}

/** One client in an open document. Its calls take effect in their order. `close` commits what it has typed. */
export interface DocumentMembership extends Closable {
  /** The entity's key at the join, which differs from the one asked for if that is a former GlobalId. */
  readonly key: string;
  sync(stateVector: Uint8Array): Promise<void>;
  /**
   * Resolves once the update is stored, or taken back. It rejects with `bad-request` for bytes that are no update,
   * with `too-large`, and with a failure of the server. The client should then be disconnected: it brings the
   * update again at its next sync.
   */
  update(update: Uint8Array, terms: UpdateTerms): Promise<void>;
}
