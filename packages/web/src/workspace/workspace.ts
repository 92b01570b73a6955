import type { Signal } from "@preact/signals";
import { createContext } from "preact";
import { useContext } from "preact/hooks";
import type { Client, ConnectionState, Peer } from "#client";
import type { Outline } from "./outline.ts";
import type { Rights } from "./rights.ts";

export interface Comparison {
  readonly from: number;
  readonly to: number;
  readonly changes: ReadonlyMap<string, "ADDED" | "MODIFIED" | "DELETED">;
  /** In a review: the branch that `to` is a revision of, and which side of it is shown. */
  readonly review?: { readonly branch: string; readonly side: "before" | "both" | "after" };
}

/** What the panels of one open model share. */
export interface Workspace {
  readonly model: string;
  /** Absent on the model itself. */
  readonly branch?: string;
  readonly schema: string;
  readonly client: Client;
  readonly project?: string;
  /** Whether the user may change anything at all. A component that reads it follows a change of rights. */
  readonly canEdit: boolean;
  readonly rights: Rights;
  readonly revision: Signal<number>;
  readonly connection: Signal<ConnectionState>;
  readonly peers: Signal<readonly Peer[]>;
  readonly selection: Signal<readonly string[]>;
  select(keys: readonly string[]): void;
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
