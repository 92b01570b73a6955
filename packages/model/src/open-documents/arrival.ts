// What an update did to a document, read inside the transaction that applied it, where deleted items still have content.

import * as Y from "yjs";
import { say } from "#messages/edits";
import { type JsonValue, textRoot } from "#protocol";
import { plainValueOf } from "./plain-value.ts";
import { type EntityView, isMapRoot, MAP_ROOTS, MARKERS, type MapRoot, REFUSALS } from "./roots.ts";

type Deletions = ReturnType<typeof Y.decodeUpdate>["ds"];

/** What the update says of one key. */
export interface KeyArrival {
  readonly root: MapRoot;
  readonly key: string;
  /** The item that the key had before, which may be deleted. */
  readonly former: Y.ID | undefined;
  /** The last item that the update brought. Absent if it only deleted `former`. */
  readonly item?: Y.Item;
  /** The item that its writer saw in the key before their first write, if any. */
  readonly saw: Y.ID | undefined;
  /** `lost`: the client itself had let another write win, and has dropped the value. */
  readonly edit: { value: JsonValue } | { fault: string } | "removed" | "lost";
}

/** An edit that has no place in the document. */
export interface Stray {
  readonly path: string[];
  readonly value: JsonValue;
  readonly reason: string;
}

export class Arrival {
  /** The new items that lie directly in a root. */
  readonly items: { readonly root: string; readonly item: Y.Item }[] = [];
  private readonly formers: Map<MapRoot, Map<string, { id: Y.ID; live: boolean }>>;

  /** Applies the update. */
  constructor(
    private readonly transaction: Y.Transaction,
    update: Uint8Array,
    private readonly deletions: Deletions,
  ) {
    const { doc } = transaction;
    const presentIn = (root: MapRoot): Map<string, { id: Y.ID; live: boolean }> =>
      new Map(Array.from(doc.getMap(root)._map, ([key, item]) => [key, { id: item.lastId, live: !item.deleted }]));
    this.formers = new Map(MAP_ROOTS.map((root) => [root, presentIn(root)]));
    Y.applyUpdate(doc, update);
    const roots = new Map<unknown, string>(Array.from(doc.share, ([name, type]) => [type, name]));
    for (const [client, structs] of doc.store.clients) {
      const known = transaction.beforeState.get(client) ?? 0;
      if (Y.getState(doc.store, client) === known) continue;
      for (const item of structs.slice(Y.findIndexSS(structs, known))) {
        const root = item instanceof Y.Item ? roots.get(item.parent) : undefined;
        if (item instanceof Y.Item && root !== undefined) this.items.push({ root, item });
      }
    }
  }

  /** It builds on updates that the document lacks. */
  get hasGaps(): boolean {
    const { pendingStructs, pendingDs } = this.transaction.doc.store;
    return pendingStructs !== null || pendingDs !== null;
  }

  /** It has writes of a server that this document did not get from that server. */
  get isForeign(): boolean {
    const servers = serversOf(this.transaction.doc);
    return this.items.some(({ item }) => servers.has(item.id.client));
  }

  isNew({ client, clock }: Y.ID): boolean {
    return clock >= (this.transaction.beforeState.get(client) ?? 0);
  }

  /** Whether the client still had it when it sent the update. */
  stands(item: Y.Item): boolean {
    return !(item.content instanceof Y.ContentDeleted || Y.isDeleted(this.deletions, item.lastId));
  }

  keys(): KeyArrival[] {
    const { doc } = this.transaction;
    return MAP_ROOTS.flatMap((root) => {
      const written = new Set(this.items.flatMap((each) => (each.root === root ? (each.item.parentSub ?? []) : [])));
      return [...doc.getMap(root)._map].flatMap(([key, last]): KeyArrival[] => {
        const { id: former, live = false } = this.formers.get(root)?.get(key) ?? {};
        if (!written.has(key)) return live && last.deleted ? [{ root, key, former, saw: former, edit: "removed" }] : [];
        const brought: Y.Item[] = [];
        for (let item: Y.Item | null = last; item; item = item.left) if (this.isNew(item.id)) brought.push(item);
        const standing = brought.find((item) => this.stands(item));
        const item = standing ?? brought[0];
        const removed = former && live ? Y.isDeleted(this.deletions, former) : item.right === null;
        const edit = standing ? plainValueOf(standing) : removed ? "removed" : "lost";
        return [{ root, key, former, item, saw: this.firstOrigin(item), edit }];
      });
    });
  }

  /** Deletes what is neither a key of a map nor characters of a text. One is named for each root. */
  deleteStrays({ texts }: EntityView): Stray[] {
    const textRoots = [...texts.keys()].map(textRoot);
    const strays = new Map<string, Stray>();
    for (const { root, item } of this.items) {
      const reason = strayReason(root, item, textRoots);
      if (!reason) continue;
      if (this.stands(item) && !strays.has(root)) {
        const plain = item.content instanceof Y.ContentString ? { value: item.content.str } : plainValueOf(item);
        const path = item.parentSub === null ? [root] : [root, item.parentSub];
        strays.set(root, { path, value: "value" in plain ? plain.value : null, reason });
      }
      item.delete(this.transaction);
    }
    return [...strays.values()];
  }

  private firstOrigin(item: Y.Item): Y.ID | undefined {
    let { origin } = item;
    while (origin && this.isNew(origin)) origin = Y.getItem(this.transaction.doc.store, origin).origin;
    return origin ?? undefined;
  }
}

export const SERVERS_ROOT = say("serverOnly");

/** The client ids under which a server wrote, in this document's history or in another that a client brought. */
export function serversOf(doc: Y.Doc): Set<number> {
  const servers = new Set<number>();
  for (const [key, last] of doc.getMap(MARKERS)._map) {
    for (let item: Y.Item | null = last; item; item = item.left) {
      if (String(item.id.client) === key) servers.add(item.id.client);
    }
  }
  return servers;
}

function strayReason(root: string, { parentSub, content }: Y.Item, textRoots: string[]): string | undefined {
  if (isMapRoot(root)) return parentSub === null ? say("isMap", { root }) : undefined;
  if (root === REFUSALS || root === MARKERS) return SERVERS_ROOT;
  if (!textRoots.includes(root)) {
    return say("noSuchRoot", { roots: [...MAP_ROOTS, ...textRoots].join(", ") });
  }
  if (parentSub === null && content instanceof Y.ContentString) return undefined;
  return say("isText", { root });
}
