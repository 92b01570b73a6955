import { ProblemError } from "#protocol";
import type { Logger, ServiceStore } from "#store";

/** A busy model is looked at this often, and not at every commit. */
const LOOK_MS = 200;
const RETRY_MS = 5000;
/** Well within what a timer can hold. It also bounds the harm of a clock that is set forward. */
const LONGEST_WAIT_MS = 600_000;

/** Puts each lock's expiry in the log when it is due, whether or not anyone is using the model. */
export async function startLockTimers(store: ServiceStore, logger: Logger): Promise<{ stop(): Promise<void> }> {
  const timers = new Map<string, { readonly at: number; readonly timer: NodeJS.Timeout }>();
  const looking = new Set<Promise<void>>();
  let stopped = false;

  function lookIn(id: string, delay: number): void {
    const at = performance.now() + delay;
    const planned = timers.get(id);
    if (stopped || (planned && planned.at <= at)) return;
    clearTimeout(planned?.timer);
    const start = (): void => {
      timers.delete(id);
      const running: Promise<void> = look(id).finally(() => looking.delete(running));
      looking.add(running);
    };
    timers.set(id, { at, timer: setTimeout(start, delay).unref() });
  }

  async function look(id: string): Promise<void> {
    try {
      const branch = store.catalog.branches.findById(id);
      if (branch && branch.state !== "open") return;
      if (store.catalog.findModelById(branch?.model ?? id)?.archived !== false) return;
      const wait = (await store.nextExpiry(id)) - store.environment.clock().getTime();
      if (wait <= 0) await store.models.handleOfStream(id).call("expireLocks");
      if (Number.isFinite(wait)) lookIn(id, wait <= 0 ? LOOK_MS : Math.min(wait, LONGEST_WAIT_MS));
    } catch (err) {
      if (err instanceof ProblemError && ["not-found", "damaged", "archived"].includes(err.problem.code)) return;
      logger.warn({ err, model: id }, "cannot see to the expiry of locks");
      lookIn(id, RETRY_MS);
    }
  }

  function lookAtModel(id: string): void {
    lookIn(id, 0);
    for (const branch of store.catalog.branches.openOf(id)) lookIn(branch.id, 0);
  }

  const unwatch = await store.watchTails((id) => lookIn(id, LOOK_MS));
  const unsubscribe = store.catalog.subscribe((event) => {
    if (event.kind === "model-updated") lookAtModel(event.model.id);
  });
  for (const { id } of store.catalog.listModels()) lookAtModel(id);

  return {
    async stop() {
      stopped = true;
      unwatch();
      unsubscribe();
      for (const { timer } of timers.values()) clearTimeout(timer);
      await Promise.all(looking);
    },
  };
}
