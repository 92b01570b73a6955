import { type ClashCalls, encodeJson, nameKey } from "#store";
import type { Engine } from "../engine.ts";
import { ProjectClashes } from "./project-clashes.ts";

const FIRST_RETRY_MS = 1000;
const LAST_RETRY_MS = 60_000;

interface Held {
  readonly clashes: ProjectClashes;
  used: number;
  busy: number;
  retryMs: number;
  retry?: NodeJS.Timeout;
}

/** Follows each project that the engine tells of. One that is idle leaves memory, and later resumes from its records. */
export function clashCalls(engine: Engine): ClashCalls {
  const projects = new Map<string, Held>();

  async function use<Result>(project: string, work: (held: Held) => Promise<Result>): Promise<Result> {
    const key = nameKey(project);
    const held = projects.get(key) ?? {
      clashes: new ProjectClashes(engine, project),
      used: 0,
      busy: 0,
      retryMs: FIRST_RETRY_MS,
    };
    projects.set(key, held);
    held.busy++;
    try {
      return await work(held);
    } finally {
      held.busy--;
      held.used = Date.now();
    }
  }

  function follow(project: string): void {
    void use(project, async (held) => {
      try {
        await held.clashes.catchUp();
        held.retryMs = FIRST_RETRY_MS;
      } catch (err) {
        if (held.retry || projects.get(nameKey(project)) !== held) return;
        engine.logger.warn({ err, project }, "cannot follow a project's clashes, and will try again");
        held.retry = setTimeout(() => {
          held.retry = undefined;
          follow(project);
        }, held.retryMs);
        held.retryMs = Math.min(2 * held.retryMs, LAST_RETRY_MS);
      }
    });
  }

  /** What it is doing goes on to its end, for whoever waits for that. */
  function release(key: string): void {
    clearTimeout(projects.get(key)?.retry);
    projects.delete(key);
  }

  engine.changed.add(follow);
  engine.released.add((project) => release(nameKey(project)));
  engine.idle.add((since) => {
    for (const [key, { used, busy }] of projects) if (busy === 0 && used < since) release(key);
  });

  return {
    clashes: ({ project, test, query }) => use(project, ({ clashes }) => clashes.list(test, query)).then(encodeJson),
    clash: ({ project, id }) => use(project, ({ clashes }) => clashes.find(id)),
    decideClash: ({ project, id, user, reason }) => use(project, ({ clashes }) => clashes.decide(id, user, reason)),
    branchClashes: (question) => use(question.project, ({ clashes }) => clashes.ofBranch(question)),
  };
}
