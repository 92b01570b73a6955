import { randomBytes, randomUUID } from "node:crypto";
import { setImmediate } from "node:timers/promises";
import type { Nats } from "#log";
import { say } from "#messages/requests";
import { type AnyJob, type Job, type Problem, problemError } from "#protocol";

const KEPT_MILLISECONDS = 60 * 60 * 1000;
/** Reading a file holds the thread of the node that is asked. */
const ASK_MILLISECONDS = 20_000;
/** A job's id starts with its node's. */
const JOB_ID = /^([0-9a-f]{14})-[0-9a-f-]{36}$/;

interface Started {
  readonly user: string;
  /** Of a push. */
  readonly model?: { readonly id: string };
  /** Of a member's import. */
  readonly project?: string;
  readonly job: AnyJob;
}

const subjectOf = (node: string): string => `ifcsync.jobs.v1.${node}`;

/** Imports and pushes that were answered before they ended. Only their outcome is in the log: a restart forgets the jobs. */
export class Jobs {
  private readonly jobs = new Map<string, Started>();
  private readonly running = new Set<Promise<void>>();
  private readonly node = randomBytes(7).toString("hex");
  private readonly subscription?: { unsubscribe(): void };

  /** On NATS, each node answers the others about its own jobs. */
  constructor(private readonly nats?: Nats) {
    this.subscription = nats?.connection.subscribe(subjectOf(this.node), {
      callback: (error, question) => {
        if (!error) question.respond(JSON.stringify(this.jobs.get(question.string()) ?? null));
      },
    });
  }

  start(owner: Omit<Started, "job">, work: () => Promise<AnyJob["result"]>, explain: (error: unknown) => Problem): Job {
    const id = `${this.node}-${randomUUID()}`;
    const job: Job = { id, status: "running" };
    const end = (ended: AnyJob): void => {
      this.jobs.set(id, { ...owner, job: ended });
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
    this.jobs.set(id, { ...owner, job });
    this.running.add(ending);
    return job;
  }

  async find(id: string): Promise<Started | undefined> {
    const node = JOB_ID.exec(id)?.[1];
    if (!this.nats || !node || node === this.node) return this.jobs.get(id);
    try {
      const answer = await this.nats.connection.request(subjectOf(node), id, { timeout: ASK_MILLISECONDS });
      return answer.json<Started | null>() ?? undefined;
    } catch (error) {
      const { RequestError } = await import("@nats-io/transport-node");
      if (error instanceof RequestError && error.isNoResponders()) return undefined;
      throw problemError("unavailable", say("jobNodeSilent"), { retryAfter: 1 });
    }
  }

  /** Lets the jobs end. */
  async close(): Promise<void> {
    await Promise.all(this.running);
    this.subscription?.unsubscribe();
  }
}
