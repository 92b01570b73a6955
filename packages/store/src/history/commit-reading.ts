import type { Log } from "#log";
import { say } from "#messages/storage";
import type { Commit } from "#protocol";
import { damagedEntry, linesOf, unseal } from "../chain/entry.ts";
import { MODEL_KINDS, type ModelRecord, revisionOf, storedCommitOf, streamOf } from "../commits/model-record.ts";
import type { RevisionIndex } from "./revision-index.ts";

/** Scattered commits. Of an entry, which holds up to 256, only the wanted lines are checked and decoded. */
export async function readCommits(
  log: Log,
  id: string,
  index: RevisionIndex,
  revisions: readonly number[],
): Promise<Commit[]> {
  const wanted = new Set(revisions);
  const positions = [...new Set(revisions.map((revision) => index.positionOf(revision)))].sort((a, b) => a - b);
  const found = new Map<number, Commit>();
  for (let start = 0, end = 0; start < positions.length; start = ++end) {
    while (positions[end + 1] === positions[end] + 1) end++;
    for await (const { position, data } of log.read(streamOf(id), positions[start], positions[end])) {
      let revision = index.firstAt(position);
      for (const line of linesOf(data)) {
        if (!wanted.has(revision++)) continue;
        const [link] = unseal<ModelRecord>({ position, data: line }, MODEL_KINDS);
        found.set(revisionOf(link.record), storedCommitOf(link).commit);
      }
    }
  }
  return revisions.map((revision) => {
    const commit = found.get(revision);
    if (!commit) throw damagedEntry(index.positionOf(revision), say("lacksRevision", { revision }));
    return commit;
  });
}
