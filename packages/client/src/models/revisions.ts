import { say } from "#messages/client";
import { type Diff, type Difference, type Entity, type NamedRevision, problemError } from "#protocol";
import type { Http } from "../connection/http.ts";
import type { PackageOptions } from "./packages.ts";
import type { Page, Query } from "./search.ts";

/** A revision's number, its name, or a time at which it was the newest. */
export type Revision = number | string | Date;

export interface ExportOptions extends PackageOptions {
  /** By default the newest. */
  readonly at?: Revision;
  /** Marks each entity ADDED, MODIFIED or NOCHANGE against this revision. */
  readonly since?: Revision;
  /** With `since`: keeps what was deleted, marked DELETED. */
  readonly deleted?: boolean;
  readonly format?: "ifc" | "ifczip" | "ifcxml" | "package" | "glb";
}

/** The model as it was. What these give is a copy, which later commits leave alone. */
export interface Revisions {
  entityAt(key: string, at: Revision): Promise<Entity>;
  searchAt(query: Query, at: Revision): Promise<Page>;
  export(options?: ExportOptions): Promise<Uint8Array>;
  /** The net changes. `to` is by default the newest. */
  diff(from: Revision, to?: Revision): Promise<Difference[]>;
  /** `revision` is by default the newest. */
  nameRevision(name: string, revision?: Revision): Promise<NamedRevision>;
  revisionNames(): Promise<NamedRevision[]>;
  removeRevisionName(name: string): Promise<void>;
}

export function revisionsOf(http: Http): Revisions {
  async function all<Answer extends { next?: string }>(
    path: string,
    query: Record<string, Revision | undefined>,
  ): Promise<Answer[]> {
    const pages: Answer[] = [];
    do pages.push(await http.json("GET", path, { query: { ...query, after: pages.at(-1)?.next } }));
    while (pages.at(-1)?.next !== undefined);
    return pages;
  }

  return {
    entityAt: async (key, at) => http.json("GET", `/entities/${segment(key)}`, { query: { at } }),
    searchAt: (query, at) => http.json("GET", "/entities", { query: { ...query, at } }),
    export: (options) => http.bytes("GET", "/export", { query: { ...options } }),
    diff: async (from, to) => (await all<Diff>("/diff", { from, to })).flatMap(({ changes }) => changes),
    nameRevision: async (name, revision) => http.json("PUT", `/names/${segment(name)}`, { json: { revision } }),
    revisionNames: async () =>
      (await all<{ names: NamedRevision[]; next?: string }>("/names", {})).flatMap(({ names }) => names),
    removeRevisionName: async (name) => http.json("DELETE", `/names/${segment(name)}`),
  };
}

/** An address drops these, and the request would go to the model itself. */
export function segment(text: string): string {
  if (/^\.{0,2}$/.test(text)) throw problemError("bad-request", say("badName", { text }));
  return encodeURIComponent(text);
}
