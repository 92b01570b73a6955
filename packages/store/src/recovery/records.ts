import type { Log } from "#log";
import { say } from "#messages/recovery";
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
  const detail = say("recordCut", { What: what, position: remains.head.position });
  if (!remains.whole && !acceptLoss) return [{ outcome: "refused", detail }];
  const later = remains.later.map(({ links }) => links.map(({ record }) => record));
  await continueWith(log, stream, remains, later);
  return [
    remains.whole ? { outcome: "mended", detail: say("recordWhole", { What: what }) } : { outcome: "cut", detail },
  ];
}
