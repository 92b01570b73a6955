import { randomUUID } from "node:crypto";
import { setImmediate } from "node:timers/promises";
import type { Job, ModelSummary, Problem } from "#protocol";

const KEPT_MILLISECONDS = 60 * 60 * 1000;

/** Imports that were answered before they ended. Only their outcome is in the log: a restart forgets the jobs. */
export class Jobs {
  private readonly jobs = new Map<string, { user: string; job: Job }>();
  private readonly running = new Set<Promise<void>>();

  start(user: string, work: () => Promise<ModelSummary>, explain: (error: unknown) => Problem): Job {
    const id = randomUUID();
    const job: Job = { id, status: "running" };
    const end = (ended: Job): void => {
      this.jobs.set(id, { user, job: ended });
      this.running.delete(ending);
      setTimeout(() => this.jobs.delete(id), KEPT_MILLISECONDS).unref();
    };
    // The answer must leave first: reading a file holds the thread.
    const ending = setImmediate()
      .then(work)
      .then(
        (result) => end({ id, status: "done", result }),
        (error) => end({ id, status: "failed", problem: explain(error) }),
      );
    this.jobs.set(id, { user, job });
    this.running.add(ending);
    return job;
  }

  find(id: string): { user: string; job: Job } | undefined {
    return this.jobs.get(id);
  }

  async settled(): Promise<void> {
    await Promise.all(this.running);
  }
}
