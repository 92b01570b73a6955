import { type Log, NoStreamError } from "#log";
import { isDamage } from "../chain/damage.ts";
import { streamOf } from "../commits/model-record.ts";

/** An import writes revision 1, and one more for a package's attachments, before it lists the model. */
const ENTRIES_OF_IMPORT = 2;

/** A model's stream that holds something, although the control stream neither lists the model nor has discarded it. */
export interface Orphan {
  readonly id: string;
  /** It holds what no interrupted import leaves, so the control stream must have lost records. */
  readonly provesLoss: boolean;
}

export type Standing = "listed" | "discarded" | "begun" | "unknown";

export function modelIdsOf(streams: readonly string[]): string[] {
  return streams.flatMap((stream) => /^model-([0-9a-f]{32})$/.exec(stream)?.[1] ?? []);
}

/** Undefined for a stream that is empty or absent. */
export async function orphanOf(log: Log, id: string, standing: Standing): Promise<Orphan | undefined> {
  if (standing === "listed" || standing === "discarded") return undefined;
  const stream = streamOf(id);
  try {
    const last = await log.last(stream);
    if (last === 0 && (await log.blobs(stream)).length === 0) return undefined;
    const wasServed = last > ENTRIES_OF_IMPORT || (await log.snapshotPosition(stream)) > 0;
    return { id, provesLoss: wasServed || standing === "unknown" };
  } catch (error) {
    if (error instanceof NoStreamError) return undefined;
    if (isDamage(error)) return { id, provesLoss: true };
    throw error;
  }
}
