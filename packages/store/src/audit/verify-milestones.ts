import { say } from "#messages/recovery";
import { ProblemError } from "#protocol";
import type { ServiceStore } from "../store.ts";

/** A sentence for each model and milestone where the pinned revision is gone, or has another hash by now. */
export async function pinFaults({ projects, models }: ServiceStore, project: string): Promise<string[]> {
  const faults: string[] = [];
  for (const milestone of (await projects.read(project)).milestones.list()) {
    for (const [id, { name, revision, hash }] of Object.entries(milestone.pins)) {
      const cause = await models
        .handle(id)
        .call("revisionHash", revision)
        .then((stored) => (stored === hash ? undefined : say("otherHashNow")), lossOf);
      const pin = say("pins", { name: JSON.stringify(milestone.name), revision, model: JSON.stringify(name) });
      if (cause) faults.push(`${pin} ${cause}`);
    }
  }
  return faults;
}

/** Any other failure says nothing about what is stored. */
function lossOf(error: unknown): string {
  if (error instanceof ProblemError && ["damaged", "not-found"].includes(error.problem.code)) return error.message;
  throw error;
}
