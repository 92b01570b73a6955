import type { Log } from "#log";
import { say } from "#messages/activity";
import { changesOf } from "#model";
import type { ActivityItem } from "#protocol";
import type { ModelEntry } from "../catalog/control-record.ts";
import { linesOf, unseal } from "../chain/entry.ts";
import { MODEL_KINDS, type ModelRecord, streamOf } from "../commits/model-record.ts";
import type { Placed } from "./merge.ts";

/** More than an entry has records. */
const PLACES_PER_ENTRY = 4096;
const LARGE_RECORD_BYTES = 256 * 1024;
/** Holds all that stands before a commit's writes, whose longest part is the message. */
const HEAD_BYTES = 64 * 1024;

type Summary = Required<Pick<ActivityItem, "revision" | "user" | "time" | "message">> & Pick<ActivityItem, "changes">;

/** Newest first, without the import. They come from the end of the log, so no model is loaded. */
export async function* commitSummaries(
  log: Log,
  { id, name }: ModelEntry,
  before = Number.POSITIVE_INFINITY,
): AsyncGenerator<Placed<ActivityItem>> {
  const stream = streamOf(id);
  const last = Math.min(await log.last(stream), Math.floor(before / PLACES_PER_ENTRY));
  for (let position = last; position > 1; position--) {
    const lines: Buffer[] = [];
    for await (const { data } of log.read(stream, position, position)) lines.push(...linesOf(data));
    for (const [index, line] of [...lines.entries()].reverse()) {
      const place = position * PLACES_PER_ENTRY + index;
      const summary = place < before && summaryOf(line, position);
      if (!summary) continue;
      const detail = say("revision", { revision: summary.revision, name: JSON.stringify(name) });
      yield { place, item: { id: `${id}.${summary.revision}`, kind: "commit", name, detail, ...summary } };
    }
  }
}

function summaryOf(line: Buffer, position: number): Summary | undefined {
  const head = line.length > LARGE_RECORD_BYTES ? headOf(line) : undefined;
  const record = head ?? unseal<ModelRecord>({ position, data: line }, MODEL_KINDS)[0].record;
  if (record.kind !== "commit") return undefined;
  const { message, result } = record;
  const changes = head ? undefined : changesOf(result).length;
  return { revision: result.revision, user: result.author.user, time: result.time, message, changes };
}

/** The record up to its writes, since parsing megabytes would hold up the main thread. In a string no quote is bare. */
function headOf(line: Buffer): ModelRecord | undefined {
  const head = /\t(\{.*?,"time":"[^"]+"),"writes":/s.exec(line.toString("utf8", 0, HEAD_BYTES))?.[1];
  return head === undefined ? undefined : JSON.parse(`${head}}}`);
}
