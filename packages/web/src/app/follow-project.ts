import { ProblemError, type ProjectPosition } from "#protocol";
import { request } from "./api.ts";

const RETRY_MS = 3000;

interface Follower {
  /** Called at the start, after a failure, and whenever the project has a new record. */
  onChange(): void;
  onFailure(error: unknown): void;
}

/** Asking again would not change a refusal. */
const isFinal = (error: unknown): boolean =>
  error instanceof ProblemError && [401, 403, 404].includes(error.problem.status);

const polls = new Map<string, { readonly followers: Set<Follower>; readonly stop: () => void }>();

/**
 * Follows a project's records until the function that it returns is called. Each waiting request holds one of the six
 * connections that a browser allows to a host, so a page's followers share one, and a tab that is out of sight has none.
 */
export function followProject(project: string, follower: Follower): () => void {
  const running = polls.get(project);
  const followers = (running?.followers ?? new Set<Follower>()).add(follower);
  const stop =
    running?.stop ??
    poll(project, {
      onChange(): void {
        for (const each of followers) each.onChange();
      },
      onFailure(error): void {
        for (const each of followers) each.onFailure(error);
      },
    });
  polls.set(project, { followers, stop });
  if (running) queueMicrotask(() => followers.has(follower) && follower.onChange());
  return () => {
    if (!followers.delete(follower) || followers.size > 0) return;
    polls.delete(project);
    stop();
  };
}

function poll(project: string, { onChange, onFailure }: Follower): () => void {
  const path = `/v1/projects/${encodeURIComponent(project)}/position`;
  let turn = new AbortController();
  async function follow(signal: AbortSignal): Promise<void> {
    let after: number | undefined;
    while (!signal.aborted) {
      try {
        const response = await request("GET", path, { query: { after }, signal });
        const { position }: ProjectPosition = await response.json();
        if (position !== after) onChange();
        after = position;
      } catch (error) {
        if (signal.aborted) return;
        onFailure(error);
        if (isFinal(error)) return;
        after = undefined;
        await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
      }
    }
  }
  function restart(): void {
    turn.abort();
    turn = new AbortController();
    if (!document.hidden) void follow(turn.signal);
  }
  document.addEventListener("visibilitychange", restart);
  restart();
  return () => {
    document.removeEventListener("visibilitychange", restart);
    turn.abort();
  };
}
