import { Server } from "../server.ts";
import type { Subject } from "../subject.ts";
import { inTurns } from "../timing.ts";

const [MANY, FEW] = [20_000, 200];
const BATCH = 1000;
const REQUESTS = 20;
/** The last matches only the oldest issues, which a scan would reach last. */
const FILTERS = ["status=Open&assignee=user-1", "text=door&priority=High", "label=first&status=Open"];

const issueAt = (number: number): object => ({
  title: `${["Door", "Duct", "Wall"][number % 3]} ${number} needs a look`,
  status: number % 4 === 0 ? "Closed" : "Open",
  assignee: `user-${number % 5}`,
  priority: number % 2 === 0 ? "High" : "Low",
  labels: number < 40 ? ["first"] : [],
});

export const issues: Subject = {
  name: "issues",
  title: "A filtered page of 20 issues over HTTP, among 20,000 against among 200",
  async *run([model], runs) {
    const server = await Server.start();
    const ask = async (size: number, path: string, body?: object): Promise<void> => {
      const response = await fetch(`${server.url}/v1/projects/of-${size}/issues${path}`, {
        method: body ? "POST" : "GET",
        headers: { authorization: `Bearer ${server.token}` },
        body: body && JSON.stringify(body),
      });
      const text = await response.text();
      if (!response.ok || (!body && JSON.parse(text).issues.length !== 20)) throw new Error(`${path} answered ${text}`);
    };
    try {
      for (const size of [MANY, FEW]) {
        await server.ask("PUT", `of-${size}?project=of-${size}`, model.bytes);
        for (let start = 0; start < size; start += BATCH) {
          const batch = Array.from({ length: Math.min(BATCH, size - start) }, (_, at) => issueAt(start + at));
          await ask(size, "/batch", { issues: batch });
        }
      }
      for (const filter of FILTERS) {
        const paging = (size: number) => async (): Promise<number> => {
          const start = performance.now();
          for (let count = 0; count < REQUESTS; count++) await ask(size, `?${filter}&limit=20`);
          return (performance.now() - start) / REQUESTS;
        };
        const [many, few] = await inTurns(runs, [paging(MANY), paging(FEW)]);
        yield { measure: filter, subject: { label: "20,000", figures: many }, peer: { label: "200", figures: few } };
      }
    } finally {
      await server.stop();
    }
  },
};
