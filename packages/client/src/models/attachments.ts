import type { Attachment, Commit } from "#protocol";
import type { Http } from "../connection/http.ts";
import { bytesOf } from "./push.ts";
import { type Revision, segment } from "./revisions.ts";

export interface AttachOptions {
  /** The key of an entity to tie it to. */
  readonly entity?: string;
  /** Other content under this name gives way. */
  readonly replace?: boolean;
  /** If other content has this name, the file is stored as `detail (2).pdf`, and so on. */
  readonly keepBoth?: boolean;
  readonly message?: string;
}

/** Files that are kept with the model. These calls need the server, and reject with a `ProblemError`. */
export interface Attachments {
  attachments(filter?: { readonly entity?: string; readonly at?: Revision }): Promise<Attachment[]>;
  readAttachment(name: string, options?: { readonly at?: Revision }): Promise<Uint8Array>;
  /** Undefined if the model has this file under this name already, and with this tie. */
  attach(name: string, file: Uint8Array | ArrayBuffer | Blob, options?: AttachOptions): Promise<Commit | undefined>;
  /** With `entity`, it is only untied from that. */
  removeAttachment(name: string, options?: Omit<AttachOptions, "replace" | "keepBoth">): Promise<Commit>;
}

export function attachmentsOf(http: Http): Attachments {
  const pathOf = (name: string): string => `/attachments/${segment(name)}`;
  return {
    async attachments(filter) {
      const pages: { attachments: Attachment[]; next?: string }[] = [];
      do pages.push(await http.json("GET", "/attachments", { query: { ...filter, after: pages.at(-1)?.next } }));
      while (pages.at(-1)?.next !== undefined);
      return pages.flatMap(({ attachments }) => attachments);
    },
    readAttachment: async (name, options) => http.bytes("GET", pathOf(name), { query: { ...options } }),
    attach: async (name, file, options) =>
      http.json("PUT", pathOf(name), { query: { ...options }, bytes: await bytesOf(file) }),
    removeAttachment: async (name, options) => http.json("DELETE", pathOf(name), { query: { ...options } }),
  };
}
