import { ProblemError, type ProjectPosition } from "#protocol";
import { request } from "../app/api.ts";
import { projectPath } from "../project/project-path.ts";

const RETRY_MS = 3000;

interface Follower {
  /** Called at the start, after a failure, and whenever the project has a new record. */
  onChange(): void;
  onFailure(error: unknown): void;
}

/** Asking again would not change a refusal. */
const isFinal = (error: unknown): boolean =>
  error instanceof ProblemError && [401, 403, 404].includes(error.problem.status);

/**
 * Follows a project's records until the function that it returns is called. A tab that is out of sight does not ask,
 * since each waiting request holds one of the six connections that a browser allows to a host.
 */
export function followProject(project: string, { onChange, onFailure }: Follower): () => void {
  let turn = new AbortController();
  async function follow(signal: AbortSignal): Promise<void> {
    let after: number | undefined;
    while (!signal.aborted) {
      try {
        const response = await request("GET", `${projectPath(project)}/position`, { query: { after }, signal });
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
