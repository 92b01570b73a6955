import { z } from "zod";
import { NoStreamError } from "#log";
import { ProblemError, type PublicEvent } from "#protocol";
import { LOG_START, type LogReader } from "#store";
import { changeEvents } from "./messages.ts";
import type { ModelActs } from "./model-acts.ts";

/** A run takes no further entry once it has this many events, so that other models get their turn. */
const RUN_EVENTS = 500;

/** How much of a model is published: a number of its acts, and its log up to an entry. */
const cursor = z.object({ acts: z.int(), position: z.int(), hash: z.string() });
export type Cursor = z.infer<typeof cursor>;
export const UNPUBLISHED: Cursor = { acts: 0, ...LOG_START };

/**
 * Events of one model, which take the `count` sequences from `first`. A stored format: each of them carries it in a
 * header. The first to land claims them all, and every publisher finishes that run before it begins another. So a
 * sequence in a run means the same event whoever sends it, which makes it safe to have many in flight.
 */
export const run = z.object({
  version: z.literal(1),
  model: z.string(),
  first: z.int(),
  count: z.int(),
  from: cursor,
  to: cursor,
});
export type Run = z.infer<typeof run>;

/** Works out the events of runs from the logs. */
export class RunPlanner {
  constructor(
    private readonly reader: LogReader,
    private readonly acts: ModelActs,
  ) {}

  /** One act, or the changes of whole entries. Acts and commits are in different logs, and are merged by time. */
  async next(modelId: string, from: Cursor): Promise<{ events: PublicEvent[]; to: Cursor }> {
    const acts = this.acts.of(modelId);
    const act = acts.at(from.acts);
    const events: PublicEvent[] = [];
    let to = from;
    if (from.acts > 0 && !this.acts.isDeleted(modelId)) {
      const { model } = acts[Math.min(from.acts, acts.length) - 1];
      for await (const { commits, place } of this.reader.commits(modelId, from)) {
        if (act && act.time < commits[0].time) break;
        for (const commit of commits) for (const event of changeEvents(model, commit)) events.push(event);
        to = { acts: from.acts, ...place };
        if (events.length >= RUN_EVENTS) break;
      }
    }
    return events.length === 0 && act ? { events: [act], to: { ...to, acts: from.acts + 1 } } : { events, to };
  }

  /** The events of a run of changes that was begun. If its log is gone, its sequences must still be filled. */
  async again({ model: modelId, first, count, from, to }: Run): Promise<PublicEvent[]> {
    const model = this.acts.of(modelId)[from.acts - 1]?.model ?? { id: modelId, name: "", schema: "" };
    const events: PublicEvent[] = [];
    try {
      for await (const { commits, place } of this.reader.commits(modelId, from)) {
        for (const commit of commits) for (const event of changeEvents(model, commit)) events.push(event);
        if (place.position < to.position) continue;
        if (place.hash === to.hash && events.length === count) return events;
        break;
      }
    } catch (error) {
      const isDamaged = error instanceof ProblemError && error.problem.code === "damaged";
      if (!isDamaged && !(error instanceof NoStreamError)) throw error;
    }
    return Array.from({ length: count }, (_, index) => {
      return { version: 1, id: `${modelId}.skipped.${first + index}`, kind: "skipped", model };
    });
  }
}
