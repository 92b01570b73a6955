import type { Commit, Entity, JsonValue, Op, Path, Peer } from "#protocol";
import type { PendingAction } from "./editing/actions.ts";
import type { Deleting } from "./editing/deleting.ts";
import type { Edit } from "./editing/edit.ts";
import type { Undoing } from "./editing/undo.ts";
import type { ClientEvents, ConnectionState } from "./events.ts";
import type { Attachments } from "./models/attachments.ts";
import type { Branches } from "./models/branches.ts";
import type { Reporting } from "./models/findings.ts";
import type { History } from "./models/history.ts";
import type { Locks } from "./models/locks.ts";
import type { Pushing } from "./models/push.ts";
import type { Revisions } from "./models/revisions.ts";
import type { Page, Query } from "./models/search.ts";
import type { Querying } from "./models/tables.ts";
import type { Verifying } from "./models/verify.ts";
import type { Rights } from "./projects/rights.ts";

export interface EditOptions {
  readonly message?: string;
}

export interface RetryOptions {
  /** Makes an edit stand over what others changed meanwhile. */
  readonly overwrite?: boolean;
  /** Lets an undo or a revert land with the errors that it adds. */
  readonly acceptErrors?: boolean;
}

type Shared = EditOptions & { readonly shared?: boolean };
type Attributes = Record<string, JsonValue>;

/**
 * A live connection to one model. Each edit, or phrase of typing, is one commit: it shows at once in the loaded entities,
 * and its promise gives the commit or rejects with an `EditError`.
 */
export interface Client
  extends Undoing,
    History,
    Revisions,
    Querying,
    Rights,
    Locks,
    Pushing,
    Attachments,
    Reporting,
    Verifying,
    Deleting {
  /** Stays the same when the model is renamed. */
  readonly modelId: string;
  /** The name of the branch that it reads and edits. Undefined on main. */
  readonly branch?: string;
  /** Tells that branch from an earlier or later one of the same name. */
  readonly branchId?: string;
  /** All the model's branches, whichever this client is on. */
  readonly branches: Branches;
  readonly user: string;
  readonly role: string;
  readonly schema: string;
  /** The last revision seen. */
  readonly revision: number;
  readonly state: ConnectionState;
  /** The other connections to this model. */
  readonly peers: readonly Peer[];
  /** How many commits have neither landed nor come back. Each phrase of typing is one. */
  readonly pending: number;
  /** The same, as the edits, undos and reverts that the user asked for, in the order in which they land. */
  readonly actions: readonly PendingAction[];
  /** Takes an action out of the queue. False if it has been sent, or is no longer there. */
  cancel(id: string): boolean;
  /** Makes refused edits again, from `error.edit` or `kept.edit`. Typing merges. Gives the last commit. */
  retry(edits: readonly Edit[], options?: RetryOptions): Promise<Commit>;

  /** Reads an entity or a resource, and keeps it up to date until it is released. */
  load(key: string): Promise<Entity>;
  /** A loaded entity with the pending edits, or undefined if it is deleted or not loaded. */
  get(key: string): Entity | undefined;
  release(key: string): void;
  /** Entities as the server has them. They are not loaded by this. */
  search(query?: Query): Promise<Page>;

  set(key: string, attribute: string | Path, value: JsonValue, options?: Shared): Promise<Commit>;
  /**
   * Types in a text of a loaded entity. Positions count UTF-16 units, as in a JavaScript string. Keystrokes are
   * committed in phrases, and waiting for the promise sends the phrase at once.
   */
  editText(
    key: string,
    attribute: string,
    change: { readonly index: number; readonly delete?: number; readonly insert?: string },
    options?: EditOptions & {
      /** The text that the positions count in, if the user saw an earlier one. What others typed since is kept. */
      readonly before?: string;
      /** The phrase stays open although the promise is waited for, as it should while a person types. */
      readonly unhurried?: boolean;
    },
  ): Promise<Commit>;
  /** Sends the open phrase, and ends its run. Call it when the text loses the focus. */
  endTyping(): void;
  add(key: string, attribute: string | Path, values: JsonValue[], options?: Shared): Promise<Commit>;
  remove(key: string, attribute: string | Path, values: JsonValue[], options?: Shared): Promise<Commit>;
  setProperty(key: string, pset: string, name: string, value: JsonValue, options?: Shared): Promise<Commit>;
  removeProperty(key: string, pset: string, name: string, options?: Shared): Promise<Commit>;
  /** The new entity's `key` is known at once, so further edits need not wait. */
  create(
    type: string,
    attributes?: Attributes,
    options?: EditOptions & { readonly container?: string; readonly globalId?: string },
  ): Promise<Commit> & { readonly key: string };
  delete(key: string, options?: EditOptions & { readonly cascade?: boolean }): Promise<Commit>;
  contain(key: string, container: string, options?: EditOptions): Promise<Commit>;
  /** Those in `with` move along, each once. */
  move(
    key: string,
    by: [x: number, y: number, z: number],
    options?: EditOptions & { readonly with?: readonly string[] },
  ): Promise<Commit>;
  assign(
    key: string,
    to: { readonly definedBy?: string | null; readonly material?: JsonValue; readonly group?: string },
    options?: EditOptions,
  ): Promise<Commit>;
  /** Gives an entity its code in one system. Null takes it away. */
  classify(
    key: string,
    system: string,
    code: string | null,
    options?: EditOptions & { readonly name?: string },
  ): Promise<Commit>;
  reclassify(key: string, type: string, options?: EditOptions & { readonly attributes?: Attributes }): Promise<Commit>;
  /** Several ops that land or come back together. */
  commit(
    ops: readonly Op[],
    options?: EditOptions & {
      /** The revision that the user saw, if it is an earlier one. What others have set since is a conflict. */
      readonly base?: number;
    },
  ): Promise<Commit>;

  /** Tells the peers what is selected here. */
  select(keys: readonly string[]): void;
  /** Returns the function that ends the subscription, as `watch` does. */
  on<Name extends keyof ClientEvents>(event: Name, listener: ClientEvents[Name]): () => void;
  /** Calls the listener whenever `get(key)` changes. */
  watch(key: string, listener: (entity: Entity | undefined) => void): () => void;

  /** Resolves once no edit is pending and the client has seen all that the server had by then, or is closed. */
  settled(): Promise<void>;
  /** Goes offline until `reconnect()`. Edits are held meanwhile. */
  disconnect(): void;
  reconnect(): void;
  /** Ends the client, and gives every pending edit back. */
  close(): void;
}
