import type { Entry, Log, Repair } from "#log";
import { say } from "#messages/recovery";
import { problemError } from "#protocol";
import { AUDIT_KINDS, AUDIT_STREAM } from "../audit/audit.ts";
import { CONTROL_KINDS, CONTROL_STREAM } from "../catalog/control-record.ts";
import { type Head, START } from "../chain/chain.ts";
import { isDamage, needsNewerRelease } from "../chain/damage.ts";
import { type Kinded, type SealedRecord, seal, unseal } from "../chain/entry.ts";
import { MODEL_KINDS } from "../commits/model-record.ts";
import { PROJECT_KINDS, projectOfStream } from "../projects/project-record.ts";

/** What is left of a stream of hash-chained records. */
export interface Remains<R> {
  /** The end of the part that is unbroken from the first entry. */
  readonly head: Head;
  /** The entries behind that. One that is altered has no links. */
  readonly later: readonly (Entry & { readonly links: SealedRecord<R>[] })[];
  /** Nothing that was acknowledged is missing. */
  readonly whole: boolean;
  /** The log refuses the stream as damaged. */
  readonly refused: boolean;
}

/** `visit` gets the entries of the unbroken part, which also ends before an entry that `stands` refuses. */
export async function remainsOf<R extends Kinded>(
  log: Log,
  stream: string,
  visit?: (links: SealedRecord<R>[], position: number) => void,
  stands: (links: SealedRecord<R>[]) => boolean = () => true,
): Promise<Remains<R>> {
  const last = await log.last(stream).catch(ignoreDamage);
  const later: Remains<R>["later"][number][] = [];
  let head = START;
  for await (const entry of log.repair?.survivors(stream) ?? log.read(stream, 1, last ?? 0)) {
    const links = soundLinks<R>(stream, entry);
    const follows = later.length === 0 && entry.position === head.position + 1 && links[0]?.previous === head.hash;
    if (follows && stands(links)) {
      visit?.(links, entry.position);
      head = { position: entry.position, hash: links[links.length - 1].hash };
    } else later.push({ ...entry, links });
  }
  const end = last ?? log.repair?.acknowledged(stream) ?? Infinity;
  return { head, later, whole: later.length === 0 && head.position >= end, refused: last === undefined };
}

/** Moves what lies behind the unbroken part to a file, and puts `records` in its place, an entry for each list. */
export async function continueWith<R extends Kinded>(
  log: Log,
  stream: string,
  { head, later, whole, refused }: Remains<R>,
  records: readonly (readonly R[])[],
): Promise<void> {
  let { hash } = head;
  const entries = records
    .filter((list) => list.length > 0)
    .map((list) =>
      Buffer.concat(
        list.map((record) => {
          const link = seal({ ...record, previous: hash }, hash);
          hash = link.hash;
          return link.line;
        }),
      ),
    );
  if (whole && !refused) {
    for (const [i, data] of entries.entries()) await log.append(stream, data, head.position + i);
    return;
  }
  const repair = repairOf(log);
  const removed = later.map(({ data }) => data);
  if (removed.length > 0) await repair.setAside(`${stream}.entries`, removed);
  await repair.rewrite(stream, head.position, entries);
}

export function repairOf(log: Log): Repair {
  if (log.repair) return log.repair;
  throw problemError("damaged", say("natsNotRewritable"));
}

export function ignoreDamage(error: unknown): undefined {
  if (!isDamage(error) || needsNewerRelease(error)) throw error;
  return undefined;
}

function kindsOf(stream: string): readonly string[] {
  if (stream === CONTROL_STREAM) return CONTROL_KINDS;
  if (stream === AUDIT_STREAM) return AUDIT_KINDS;
  return projectOfStream(stream) ? PROJECT_KINDS : [...MODEL_KINDS, "fork"];
}

function soundLinks<R extends Kinded>(stream: string, entry: Entry): SealedRecord<R>[] {
  try {
    return unseal<R>(entry, kindsOf(stream));
  } catch (error) {
    return ignoreDamage(error) ?? [];
  }
}
