import type { Logger } from "pino";
import { type Log, openLevelLog } from "#log";
import { startMaterializer } from "#materializer";
import { Store } from "#store";
import { type SyncOptions, startSync } from "#sync";

/** Every service in one process, on a data folder. */
export interface Embedded {
  readonly log: Log;
  readonly store: Store;
  /** A step of its own, so that files can be imported before anyone is answered. Resolves with the address. */
  listen(options: Omit<SyncOptions, "store" | "logger">): Promise<string>;
  stop(): Promise<void>;
}

export async function openEmbedded(data: string, logger?: Logger): Promise<Embedded> {
  const stops: (() => Promise<void>)[] = [];
  const stop = async (): Promise<void> => {
    const stopLast = stops.pop();
    await stopLast?.().finally(stop);
  };

  try {
    const log = await openLevelLog(data);
    stops.push(() => log.close());
    const store = await Store.open(log, { logger });
    stops.push(() => store.close());
    const materializer = await startMaterializer({ store, logger });
    stops.push(() => materializer.stop());
    const listen: Embedded["listen"] = async (options) => {
      const sync = await startSync({ ...options, store, logger });
      stops.push(() => sync.stop());
      return sync.url;
    };
    return { log, store, listen, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}
