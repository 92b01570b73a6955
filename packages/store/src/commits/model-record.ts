import type { PackageOrigin } from "#formats";
import { say } from "#messages/models";
import { type Author, CONTENT_PREFIX, type CommitResult, changesOf } from "#model";
import {
  type Commit,
  type CommitRequest,
  type Finding,
  type FindingsDelta,
  problemError,
  type SocketOp,
} from "#protocol";
import { type SealedRecord, sha256 } from "../chain/entry.ts";

/** Of a model or a branch, by its id. */
export const streamOf = (id: string): string => `model-${id}`;

/** Revision 1. A stored format: see docs/internals/storage.md. */
export interface ImportRecord {
  readonly kind: "import";
  readonly id: string;
  readonly model: string;
  readonly author: Author;
  readonly time: string;
  readonly file: {
    readonly hash: string;
    readonly size: number;
    readonly encoding: string;
    readonly source: string | null;
  };
  /** Of a model that came in an exchange package. */
  readonly package?: { readonly path: string; readonly origin?: PackageOrigin; readonly findings: readonly Finding[] };
}

/** Every later revision. A stored format, with the commit's findings beside it. */
export interface CommitRecord {
  readonly kind: "commit";
  readonly id: string;
  readonly message: string;
  readonly opsHash: string;
  readonly result: CommitResult;
  /** When the first of the locks that are held now runs out, so that a server can tell without loading the model. */
  readonly nextExpiry?: string;
}

export type ModelRecord = ImportRecord | CommitRecord;
export const MODEL_KINDS: readonly ModelRecord["kind"][] = ["import", "commit"];

/** The first record of a branch's stream, and no revision of its own. A stored format: see docs/internals/storage.md. */
export interface ForkRecord {
  readonly kind: "fork";
  /** Of the branch. */
  readonly id: string;
  readonly model: string;
  /** The model's revision that the branch goes on from, and that revision's hash. */
  readonly revision: number;
  readonly hash: string;
  readonly name: string;
  readonly user: string;
  readonly time: string;
}

export type BranchRecord = ForkRecord | CommitRecord;
export const BRANCH_KINDS: readonly BranchRecord["kind"][] = ["fork", "commit"];

export type Submission = Omit<CommitRequest, "ops"> & {
  readonly ops: SocketOp[];
  /** The run of typing that it is a phrase of. */
  readonly typing?: string;
};

/** A commit that is in the log. The import has no result. */
export interface StoredCommit {
  readonly commit: Commit;
  readonly result?: CommitResult;
}

export function revisionOf(record: ModelRecord | ForkRecord): number {
  if (record.kind === "fork") return record.revision;
  return record.kind === "import" ? 1 : record.result.revision;
}

export function storedCommitOf({
  record,
  hash,
  aside,
}: Pick<SealedRecord<ModelRecord>, "record" | "hash" | "aside">): StoredCommit {
  const result = record.kind === "commit" ? record.result : undefined;
  const { author, time } = record.kind === "commit" ? record.result : record;
  const commit: Commit = {
    id: record.id,
    revision: revisionOf(record),
    user: author.user,
    application: author.application,
    time,
    message: record.kind === "commit" ? record.message : "",
    hash,
    conflicts: [...(result?.conflicts ?? [])],
    findings: (aside as FindingsDelta | null) ?? { added: [], fixed: [] },
    changes: result ? changesOf(result) : [],
  };
  const settings = Object.entries(result?.settings ?? {}).filter(([key]) => !key.startsWith(CONTENT_PREFIX));
  if (settings.length > 0) commit.settings = Object.fromEntries(settings);
  if (result?.acceptedErrors) commit.acceptedErrors = [...result.acceptedErrors];
  if (result?.note) commit.note = result.note;
  return result ? { commit, result } : { commit };
}

/** The same for ops that differ only in the order of their keys. */
export function hashOps(ops: readonly SocketOp[]): string {
  return sha256(JSON.stringify(withSortedKeys(ops)));
}

function withSortedKeys(value: unknown): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map(withSortedKeys);
  const sorted: Record<string, unknown> = {};
  for (const key of Object.keys(value).sort()) sorted[key] = withSortedKeys(Reflect.get(value, key));
  return sorted;
}

/** Throws unless this is a retry of `record`. A session rebuilds its Yjs updates, so its ops may differ. */
export function checkRetry(record: ModelRecord, author: Author, opsHash: string): void {
  const sameUser = record.kind === "commit" && record.result.author.user === author.user;
  if (sameUser && record.opsHash === opsHash) return;
  if (sameUser && author.session !== undefined && record.result.author.session === author.session) return;
  const how = sameUser ? say("withOtherOps") : say("byAnotherUser");
  const detail = say("idReused", { id: JSON.stringify(record.id), revision: revisionOf(record), How: how });
  throw problemError("id-reused", detail);
}
