import { type Entry, hashOf, type Log } from "#log";
import type { BackupItem } from "../backup/backup-file.ts";
import { DELIVERY_STREAM } from "../deliveries/deliveries.ts";
import { ignoreDamage, remainsOf } from "./remains.ts";

/** Puts back the entries and files that the log has lost, and changes none that is sound. Returns how many. */
export async function putBackFromBackup(log: Log, items: AsyncIterable<BackupItem>): Promise<number> {
  const streams = new Set(await log.streams());
  const offers = new Map<string, Offer | undefined>();
  let count = 0;
  for await (const item of items) {
    const { stream } = item;
    if (!streams.has(stream) || stream === DELIVERY_STREAM) continue;
    if (item.kind === "stream") offers.set(stream, await offerFor(log, stream));
    else if (item.kind === "entry") offers.get(stream)?.take(item);
    else if (item.kind === "blob" && !(await log.getBlob(stream, await hashOf(item.data)).catch(ignoreDamage))) {
      await log.putBlob(stream, item.data);
      count++;
    }
  }
  for (const [stream, offer] of offers) {
    for (const entry of offer?.entries() ?? []) {
      await log.repair?.putBack(stream, entry);
      count++;
    }
  }
  return count;
}

/** A backup's entries for one stream. They count only if the backup agrees with every entry that is sound. */
interface Offer {
  take(entry: Entry): void;
  entries(): Entry[];
}

async function offerFor(log: Log, stream: string): Promise<Offer | undefined> {
  const { head, later, whole } = await remainsOf(log, stream);
  if (whole || !log.repair) return undefined;
  const sound = new Map(later.filter(({ links }) => links.length > 0).map(({ position, data }) => [position, data]));
  for await (const { data } of log.read(stream, Math.max(head.position, 1), head.position)) {
    sound.set(head.position, data);
  }
  const wanted: Entry[] = [];
  let agrees = true;
  return {
    take({ position, data }) {
      const own = sound.get(position);
      if (own) agrees &&= Buffer.compare(own, data) === 0;
      else if (position > head.position) wanted.push({ position, data });
    },
    entries: () => (agrees ? wanted : []),
  };
}
