/**
 * Lets callers share runs of `ask`, one run at a time. A caller never gets the answer of a run that began before its
 * call, since that may be out of date. It may get its failure, which spares waiting for a second timeout.
 */
export function sharedAfterCall<T>(ask: () => Promise<T>): () => Promise<T> {
  let running: Promise<T> | undefined;
  let next: Promise<T> | undefined;
  const start = (): Promise<T> => {
    next = undefined;
    running = ask().finally(() => {
      running = undefined;
    });
    return running;
  };
  const fail = (error: unknown): never => {
    next = undefined;
    throw error;
  };
  return () => {
    if (running) next ??= running.then(start, fail);
    return next ?? start();
  };
}
