import { projectPosition, projectPositionQuery } from "#protocol";
import { projectIdOf, streamOfProject } from "#store";
import type { Api, Parts } from "../../http/api.ts";
import { needsOnProject, projectParameters } from "../../http/guards.ts";

export function projectPositionRoutes(app: Api, { store }: Parts): void {
  const { catalog, environment } = store;
  const waiting = new Set<() => void>();
  app.addHook("preClose", async () => {
    for (const release of waiting) release();
  });

  app.get(
    "/projects/:project/position",
    {
      onRequest: needsOnProject(store, "viewer"),
      schema: {
        tags: ["projects"],
        summary: "Wait until a project's own records change",
        description: "These are its clashes, clash tests, offsets, milestones, schedules and rules, but not commits.",
        params: projectParameters,
        querystring: projectPositionQuery,
        response: { 200: projectPosition },
      },
    },
    async ({ params: { project }, query: { after, waitSeconds = 25 } }, reply) => {
      const stream = streamOfProject(projectIdOf(project));
      let release = (): void => undefined;
      let heard: number | undefined;
      const released = new Promise<void>((resolve) => {
        release = resolve;
      });
      // Before the position is read, so that no record falls between the two.
      const unfollow = environment.log.follow(stream, (last) => {
        if (last === after) return;
        heard = last;
        release();
      });
      const timer = setTimeout(release, waitSeconds * 1000);
      waiting.add(release);
      reply.header("cache-control", "no-store").raw.once("close", release);
      try {
        const position = catalog.projects.find(project) ? await environment.log.last(stream) : 0;
        if (position === after) await released;
        return { position: Math.max(position, heard ?? 0) };
      } finally {
        clearTimeout(timer);
        waiting.delete(release);
        unfollow();
      }
    },
  );
}
