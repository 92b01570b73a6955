import { once } from "node:events";
import { createServer } from "node:http";
import { say } from "#messages/requests";
import { type ProblemError, problemError } from "#protocol";
import { urlOf } from "#sync";
import type { Running, Surroundings } from "./services.ts";

type Answer = [status: number, type: string, body: string];

/** /healthz and /metrics, for a process that runs no sync. */
export async function startStatusServer(surroundings: Surroundings): Promise<Required<Running>> {
  const { host, port, registry, logger } = surroundings;
  const answer = async (path: string): Promise<Answer> => {
    if (path === "/metrics") return [200, registry.contentType, await registry.metrics()];
    if (path !== "/healthz") {
      return refusal(problemError("not-found", say("statusOnly")));
    }
    const reason = await surroundings.whyNotReady();
    return reason ? refusal(problemError("unavailable", reason)) : [200, "application/json", '{"status":"ok"}'];
  };
  const server = createServer(async (request, response) => {
    const [status, type, body] = await answer((request.url ?? "").split("?")[0]).catch((err: unknown) => {
      logger?.error({ err }, "request failed");
      return refusal(problemError("internal", say("causeInLog")));
    });
    response.writeHead(status, { "content-type": type }).end(body);
  });
  await once(server.listen({ host, port }), "listening");
  return {
    url: urlOf(server, host),
    async stop(): Promise<void> {
      const closed = once(server.close(), "close");
      server.closeAllConnections();
      await closed;
    },
  };
}

function refusal({ problem }: ProblemError): Answer {
  return [problem.status, "application/problem+json; charset=utf-8", JSON.stringify(problem)];
}
