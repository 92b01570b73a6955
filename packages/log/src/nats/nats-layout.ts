import type { StreamConfig } from "@nats-io/jetstream";
import { say } from "#messages/storage";
import { problemError } from "#protocol";
import type { JetStream } from "./jetstream.ts";

const VERSION = 1;
export const PREFIX = "IFCSYNC_LOG_";

export const entriesStream = (stream: string): string => PREFIX + stream;
export const entriesSubject = (stream: string): string => `ifcsync.log.entries.${stream}`;
export const noticeSubject = (stream: string): string => `ifcsync.log.notices.${stream}`;
export const filesBucket = (stream: string): string => `${PREFIX}FILES_${stream}`;
export const snapshotsBucket = (stream: string): string => `${PREFIX}SNAPSHOTS_${stream}`;
/** Without `PREFIX`, by which the log's own streams are listed. */
export const keyedStream = (stream: string): string => `IFCSYNC_KEYED_${stream}`;
export const keyedSubject = (stream: string, name: string): string => `ifcsync.log.keyed.${stream}.${name}`;
export const bucketStream = (bucket: string): string => `OBJ_${bucket}`;

/** Makes the stream if need be. One that is not ours, is newer, or would drop messages is refused untouched. */
export async function ensureStream(
  js: JetStream,
  name: string,
  subjects: string[],
  permanent: boolean,
  perSubject = -1,
): Promise<void> {
  const { replicas, streamBytes = -1, logger } = js.nats;
  const config = await js.add({
    name,
    subjects,
    description: `ifcsync log, format ${VERSION}`,
    storage: "file",
    retention: "limits",
    discard: "new",
    num_replicas: replicas,
    max_age: 0,
    max_msgs: -1,
    max_bytes: streamBytes,
    max_msgs_per_subject: perSubject,
    deny_delete: permanent,
    deny_purge: permanent,
  });
  const fault = faultOf(config, perSubject);
  if (fault) throw problemError("unavailable", say("streamFault", { name, Fault: fault }));
  if (config.num_replicas !== replicas) {
    logger?.warn({ stream: name, has: config.num_replicas, replicas }, "a stream keeps its own number of replicas");
  }
}

export function ensureBucket(js: JetStream, bucket: string, permanent: boolean): Promise<void> {
  return ensureStream(js, bucketStream(bucket), [`$O.${bucket}.C.>`, `$O.${bucket}.M.>`], permanent);
}

export function ensureKeyedStream(js: JetStream, stream: string): Promise<void> {
  return ensureStream(js, keyedStream(stream), [keyedSubject(stream, ">")], false, 1);
}

function faultOf(config: StreamConfig, perSubject: number): string | undefined {
  const version = Number(config.description?.match(/^ifcsync log, format (\d+)$/)?.[1]);
  if (!version) return say("foreignStream");
  if (version > VERSION) return say("newerStream", { version, newest: VERSION });
  if (config.max_age > 0 || (perSubject < 0 && config.max_msgs_per_subject > 0) || config.discard !== "new") {
    return say("dropsMessages");
  }
  return undefined;
}
