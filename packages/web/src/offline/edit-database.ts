import { type DBSchema, type IDBPDatabase, openDB } from "idb";
import type { KeptEdit, Problem } from "#client";

const NAME = "ifcsync-edits";
const VERSION = 1;

/** An edit that waits or, with `refusal`, one that came back and that its author has not yet settled. */
export interface StoredEdit {
  readonly kept: KeptEdit;
  readonly refusal?: Problem;
  /** That of its element, which may be deleted by the time that the edit comes back. */
  readonly name?: string;
}

interface Layout extends DBSchema {
  edits: { key: string; value: StoredEdit; indexes: { owner: [modelId: string, user: string] } };
}

export type EditDatabase = IDBPDatabase<Layout>;

/** A stored format: see docs/internals/storage.md. It rejects where the browser stores nothing, or holds a later version. */
export async function openEditDatabase(): Promise<EditDatabase> {
  const database: EditDatabase = await openDB<Layout>(NAME, VERSION, {
    upgrade(fresh) {
      fresh.createObjectStore("edits", { keyPath: "kept.edit.id" }).createIndex("owner", ["kept.modelId", "kept.user"]);
    },
    blocking: () => database.close(),
  });
  return database;
}
