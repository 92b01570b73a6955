import type { ServerResponse } from "node:http";
import { say } from "#messages/models";
import { say as sayRequests } from "#messages/requests";
import { type LogQuery, problemError } from "#protocol";
import { branchEnded, type ModelHandle, reference, type ServiceStore, type Subscriber } from "#store";

/** The requests that wait for a commit. */
export class CommitWaits {
  private readonly waiting = new Set<() => void>();
  private closed = false;

  constructor(private readonly catalog: ServiceStore["catalog"]) {}

  /** Resolves once a commit matches, the time is up, or the caller has gone. */
  async untilMatch(model: ModelHandle, query: LogQuery, seconds: number, response: ServerResponse): Promise<void> {
    const matches = async (after: number | undefined): Promise<boolean> =>
      (await model.call("logPage", { ...query, after, limit: 1, maxChanges: 0 })).commits.length > 0;
    if (await matches(query.after)) return;

    let wake = (): void => undefined;
    let isOver = false;
    let failure: unknown;
    let newest = 0;
    const end = (reason?: unknown): void => {
      isOver = true;
      failure ??= reason;
      wake();
    };
    const subscription = await model.call(
      "subscribe",
      reference<Subscriber>({
        onBatch: ({ revision }) => {
          newest = revision;
          wake();
        },
        onLoaded: () => undefined,
        close: (reason) => end(reason ?? problemError("unavailable", say("notHeld"))),
      }),
    );
    const stop = (): void => end(problemError("unavailable", sayRequests("stopping")));
    const checkBranch = (): void => {
      const branch = model.branch && this.catalog.branches.findById(model.branch);
      if (branch && branch.state !== "open") end(branchEnded(branch));
    };
    const unsubscribe = this.catalog.subscribe(checkBranch);
    const timer = setTimeout(end, seconds * 1000);
    this.waiting.add(stop);
    response.once("close", () => end());
    try {
      if (this.closed) stop();
      checkBranch();
      newest = Math.max(newest, subscription.revision);
      let searched = query.after ?? 0;
      // Such a caller saw a history that a restore has undone. To wait would skip the commits that take its place.
      if (searched > newest) throw problemError("bad-request", say("afterTooLate", { searched, newest }));
      while (!isOver || newest > searched) {
        if (newest > searched) {
          const reached = newest;
          if (await matches(searched)) return;
          searched = reached;
          if (isOver) break;
        } else {
          await new Promise<void>((resolve) => {
            wake = resolve;
          });
        }
      }
      if (failure) throw failure;
    } finally {
      clearTimeout(timer);
      unsubscribe();
      this.waiting.delete(stop);
      subscription.close();
    }
  }

  close(): void {
    this.closed = true;
    for (const stop of this.waiting) stop();
  }
}
