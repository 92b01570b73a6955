import { batch, type Signal, signal } from "@preact/signals";
import { createContext } from "preact";
import { useContext } from "preact/hooks";
import type { Client, ConnectionState, Peer } from "#client";
import { classLabel } from "../i18n/standard-names.ts";
import { outboxOf } from "../offline/open-client.ts";
import { type Outline, openOutline } from "../tree/outline.ts";
import { shareColours } from "../ui/user-colours.ts";
import { followRename } from "./follow-rename.ts";

export interface Comparison {
  readonly from: number;
  readonly to: number;
  readonly changes: ReadonlyMap<string, "ADDED" | "MODIFIED" | "DELETED">;
}

/** What the panels of one open model share. */
export interface Workspace {
  readonly model: string;
  readonly schema: string;
  readonly client: Client;
  readonly canEdit: boolean;
  readonly revision: Signal<number>;
  readonly connection: Signal<ConnectionState>;
  readonly peers: Signal<readonly Peer[]>;
  readonly selection: Signal<readonly string[]>;
  select(keys: readonly string[], options?: { readonly add?: boolean }): void;
  /** Selects, and has the tree scroll to it and the view frame it. */
  reveal(key: string): void;
  readonly revealed: Signal<{ readonly key: string } | undefined>;
  readonly hidden: Signal<ReadonlySet<string>>;
  readonly isolated: Signal<ReadonlySet<string> | undefined>;
  readonly undrawable: Signal<ReadonlySet<string>>;
  readonly comparison: Signal<Comparison | undefined>;
  readonly outline: Outline;
  close(): void;
}

export const WorkspaceContext = createContext<Workspace | undefined>(undefined);

export function useWorkspace(): Workspace {
  const workspace = useContext(WorkspaceContext);
  if (!workspace) throw new Error("No model is open");
  return workspace;
}

export function openWorkspace(client: Client, model: string, archived: boolean): Workspace {
  const revision = signal(client.revision);
  const connection = signal(client.state);
  const peers = signal(client.peers);
  const selection = signal<readonly string[]>([]);
  const revealed = signal<{ readonly key: string }>();
  const outline = openOutline(client, model);
  outboxOf(client).nameOf = (key) => {
    const node = outline.get(key);
    return node && (node.name || classLabel(node.type));
  };
  const subscriptions = [
    client.on("commit", (commit) => {
      revision.value = commit.revision;
      // One deleted entity would have an edit of all the others refused. Alone it stays, for the inspector to explain.
      const deleted = new Set(
        commit.changes.flatMap(({ key, changeAction }) => (changeAction === "DELETED" ? key : [])),
      );
      const keys = selection.peek();
      if (keys.length > 1 && keys.some((key) => deleted.has(key)))
        selection.value = keys.filter((key) => !deleted.has(key));
    }),
    client.on("state", (state) => {
      connection.value = state;
      revision.value = client.revision;
    }),
    client.on("presence", (present) => {
      peers.value = present;
    }),
    peers.subscribe((present) => shareColours([client.user, ...present.map(({ user }) => user)])),
    followRename(client, model),
    selection.subscribe((keys) => client.select(keys)),
  ];
  return {
    model,
    schema: client.schema,
    client,
    canEdit: client.role !== "viewer" && !archived,
    revision,
    connection,
    peers,
    selection,
    select(keys, { add = false } = {}) {
      selection.value = [...new Set(add ? [...selection.peek(), ...keys] : keys)];
    },
    reveal: (key) =>
      batch(() => {
        selection.value = [key];
        revealed.value = { key };
      }),
    revealed,
    hidden: signal<ReadonlySet<string>>(new Set()),
    isolated: signal(),
    undrawable: signal<ReadonlySet<string>>(new Set()),
    comparison: signal(),
    outline,
    close() {
      for (const end of subscriptions) end();
      outline.close();
      client.close();
    },
  };
}
