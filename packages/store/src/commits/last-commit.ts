import type { Log } from "#log";
import { say } from "#messages/storage";
import { damagedEntry, linesOf, unseal } from "../chain/entry.ts";
import { type ForkRecord, MODEL_KINDS, type ModelRecord, revisionOf, streamOf } from "./model-record.ts";

const LARGE_ENTRY_BYTES = 256 * 1024;
/** Holds all that stands before a record's `result`, whose longest part is the message. */
const HEAD_BYTES = 64 * 1024;
const TAIL_BYTES = 64;

export interface LastCommit {
  readonly revision: number;
  readonly hash: string;
  /** When the first of the model's locks runs out. */
  readonly nextExpiry?: string;
}

/** What the end of a model's or a branch's log says, without loading it. */
export async function readLastCommit(log: Log, id: string): Promise<LastCommit> {
  const position = await log.last(streamOf(id));
  for await (const entry of log.read(streamOf(id), position, position)) {
    const glanced = entry.data.length > LARGE_ENTRY_BYTES ? glanceAt([...linesOf(entry.data)].at(-1)) : undefined;
    if (glanced) return glanced;
    const [{ record, hash }] = unseal<ModelRecord | ForkRecord>(entry, [...MODEL_KINDS, "fork"]).slice(-1);
    if (record.kind === "fork") return { revision: record.revision, hash: record.hash };
    return { revision: revisionOf(record), hash, nextExpiry: record.kind === "commit" ? record.nextExpiry : undefined };
  }
  throw damagedEntry(position, say("isMissing"));
}

/** Parsing a commit of many megabytes would hold up the main thread. Inside a JSON string no quote is bare. */
function glanceAt(line: Buffer | undefined): LastCommit | undefined {
  const revision = /"result":\{"revision":(\d+),/.exec(line?.toString("latin1", 0, HEAD_BYTES) ?? "")?.[1];
  if (!line || !revision) return undefined;
  const end = line.lastIndexOf("\t");
  const nextExpiry = /\},"nextExpiry":"([^"]+)"\}$/.exec(line.toString("latin1", end - TAIL_BYTES, end))?.[1];
  return { revision: Number(revision), hash: line.toString("latin1", 0, line.indexOf("\t")), nextExpiry };
}
