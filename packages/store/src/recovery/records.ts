import type { Log } from "#log";
import type { Kinded } from "../chain/entry.ts";
import { continueWith, remainsOf } from "./remains.ts";
import type { RecoveryStep } from "./step.ts";

/** For the audit stream and a project's, whose records each stand without the others. `what` starts a sentence. */
export async function recoverRecords(
  log: Log,
  stream: string,
  what: string,
  acceptLoss: boolean,
): Promise<RecoveryStep[]> {
  const remains = await remainsOf<Kinded>(log, stream);
  if (remains.whole && !remains.refused) return [];
  const detail = `${what} has lost events after its first ${remains.head.position}.`;
  if (!remains.whole && !acceptLoss) return [{ outcome: "refused", detail }];
  const later = remains.later.map(({ links }) => links.map(({ record }) => record));
  await continueWith(log, stream, remains, later);
  return [remains.whole ? { outcome: "mended", detail: `${what} is whole again.` } : { outcome: "cut", detail }];
}
