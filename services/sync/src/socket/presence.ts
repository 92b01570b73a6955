import type { Peer } from "#protocol";

/** Changes are gathered for this long, so a client that selects in a loop cannot flood the others. */
export const GATHER_MS = 40;

export interface Present extends Peer {
  /** Only a stock Yjs client has it: its state as JSON, or null until it gives one. */
  readonly awareness?: { readonly client: number; readonly clock: number; readonly state: string } | null;
}

/** As clients of our own protocol see it. */
export const withoutAwareness = ({ awareness: _, ...peer }: Present): Peer => peer;

export interface PresenceChange {
  readonly peers: Present[];
  readonly left: string[];
}

/** Who is connected to each model, by the model's id. Nothing of it is stored. */
export interface Presence {
  set(model: string, peer: Present): void;
  remove(model: string, id: string): void;
  list(model: string): Present[];
  subscribe(model: string, listener: (change: PresenceChange) => void): () => void;
}

interface ModelPresence {
  readonly peers: Map<string, Present>;
  readonly changed: Set<string>;
  readonly listeners: Set<(change: PresenceChange) => void>;
}

/** The presence of this node's own sockets. */
export class LocalPresence implements Presence {
  private readonly byModel = new Map<string, ModelPresence>();

  set(model: string, peer: Present): void {
    this.presenceIn(model).peers.set(peer.id, peer);
    this.changed(model, peer.id);
  }

  remove(model: string, id: string): void {
    if (this.byModel.get(model)?.peers.delete(id)) this.changed(model, id);
  }

  list(model: string): Present[] {
    return [...(this.byModel.get(model)?.peers.values() ?? [])];
  }

  subscribe(model: string, listener: (change: PresenceChange) => void): () => void {
    const { listeners } = this.presenceIn(model);
    listeners.add(listener);
    return () => {
      listeners.delete(listener);
      this.prune(model);
    };
  }

  private presenceIn(model: string): ModelPresence {
    const presence: ModelPresence = this.byModel.get(model) ?? {
      peers: new Map(),
      changed: new Set(),
      listeners: new Set(),
    };
    this.byModel.set(model, presence);
    return presence;
  }

  private changed(model: string, id: string): void {
    const presence = this.presenceIn(model);
    if (presence.changed.size === 0) setTimeout(() => this.tell(model, presence), GATHER_MS).unref();
    presence.changed.add(id);
  }

  private tell(model: string, { peers, changed, listeners }: ModelPresence): void {
    const ids = [...changed];
    changed.clear();
    const change = { peers: ids.flatMap((id) => peers.get(id) ?? []), left: ids.filter((id) => !peers.has(id)) };
    for (const listener of listeners) listener(change);
    this.prune(model);
  }

  private prune(model: string): void {
    const presence = this.byModel.get(model);
    if (presence?.peers.size === 0 && presence.listeners.size === 0) this.byModel.delete(model);
  }
}
