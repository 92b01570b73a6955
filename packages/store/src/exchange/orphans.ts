import { type Log, NoStreamError } from "#log";
import { isDamage } from "../chain/damage.ts";
import { type ForkRecord, streamOf } from "../commits/model-record.ts";
import { readFork } from "../models/branch-checkpoint.ts";

/** An import writes revision 1, and one more for a package's attachments, before it lists the model. */
const ENTRIES_OF_IMPORT = 2;

/** A model's or a branch's stream that holds something, although the control stream neither lists it nor has discarded it. */
export interface Orphan {
  readonly id: string;
  /** It holds what no interrupted import or fork leaves, so the control stream must have lost records. */
  readonly provesLoss: boolean;
  /** If it is a branch's. */
  readonly fork?: ForkRecord;
}

export type Standing = "listed" | "discarded" | "begun" | "unknown";

export function modelIdsOf(streams: readonly string[]): string[] {
  return streams.flatMap((stream) => /^model-([0-9a-f]{32})$/.exec(stream)?.[1] ?? []);
}

/** Undefined for a stream that does not start with a sound fork. */
export function forkOf(log: Log, id: string): Promise<ForkRecord | undefined> {
  return readFork(log, id).then(
    ({ record }) => record,
    (error: unknown) => {
      if (error instanceof NoStreamError || isDamage(error)) return undefined;
      throw error;
    },
  );
}

/** Undefined for a stream that is empty or absent. A branch is discarded with its model. */
export async function orphanOf(
  log: Log,
  id: string,
  standingOf: (id: string) => Standing,
): Promise<Orphan | undefined> {
  const standing = standingOf(id);
  if (standing === "listed" || standing === "discarded") return undefined;
  const stream = streamOf(id);
  try {
    const last = await log.last(stream);
    if (last === 0 && (await log.blobs(stream)).length === 0) return undefined;
    const fork = last > 0 ? await forkOf(log, id) : undefined;
    if (fork) return standingOf(fork.model) === "discarded" ? undefined : { id, fork, provesLoss: last > 1 };
    const wasServed = last > ENTRIES_OF_IMPORT || (await log.snapshotPosition(stream)) > 0;
    return { id, provesLoss: wasServed || standing === "unknown" };
  } catch (error) {
    if (error instanceof NoStreamError) return undefined;
    if (isDamage(error)) return { id, provesLoss: true };
    throw error;
  }
}
