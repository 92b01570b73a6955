import { fromBase64 } from "lib0/buffer";
import * as Y from "yjs";
import type { DocumentLayout } from "#protocol";
import { blankDocument } from "./layout.ts";

/** A document as the log gives it. Without updates it is the genesis of the entity as it stands. */
export interface StoredDocument {
  readonly epoch: number;
  readonly updates: readonly string[];
  /** The updates hold the properties. Otherwise those are the `propertyBase` of the entity as it stands. */
  readonly properties?: true;
}

export const UNEDITED: StoredDocument = { epoch: 1, updates: [] };

const CAPACITY = 256;

/** The documents edited last, kept alive so that a run of edits does not replay the ones before each time. */
export class DocumentCache {
  private readonly live = new Map<string, { doc: Y.Doc; updates: readonly string[] }>();

  /** The caller may spoil the document: it is out of the cache until it is put back. */
  take(key: string, updates: readonly string[], layout: DocumentLayout): Y.Doc {
    const kept = this.live.get(key);
    this.live.delete(key);
    if (kept?.updates.length === updates.length && kept.updates.every((update, at) => update === updates[at]))
      return kept.doc;
    const doc = blankDocument(layout);
    doc.transact(() => {
      for (const update of updates) Y.applyUpdate(doc, fromBase64(update));
    });
    return doc;
  }

  put(key: string, updates: readonly string[], doc: Y.Doc): void {
    this.live.set(key, { doc, updates });
    for (const oldest of this.live.keys()) {
      if (this.live.size <= CAPACITY) break;
      this.live.delete(oldest);
    }
  }
}
